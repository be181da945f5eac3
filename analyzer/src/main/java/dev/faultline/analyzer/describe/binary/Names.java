package dev.faultline.analyzer.describe.binary;

import java.util.regex.Pattern;

/** Trims demangled symbols to the names that a programmer would write. */
public final class Names {
  private static final Pattern ABI_TAG = Pattern.compile("\\[abi:\\w+]");
  private static final Pattern CLONE =
      Pattern.compile("( \\[clone [^]]*]|\\.(cold|part|isra|constprop|lto_priv|llvm)(\\.\\d+)?)+$");
  private static final Pattern QUALIFIERS = Pattern.compile("\\)( const| volatile| &&?)+$");
  private static final Pattern SERIAL = Pattern.compile("(\\.lto_priv|\\.llvm)?\\.\\d+$");
  private static final String OPERATOR = "operator";

  private Names() {}

  /** The qualified name, without return type, parameters or the marks of a compiler's clone. */
  public static String ofFunction(String demangled) {
    String name = demangled;
    if (name.indexOf('.') >= 0) {
      name = CLONE.matcher(name).replaceFirst("");
    }
    if (name.indexOf('(') < 0) {
      return name;
    }
    name = QUALIFIERS.matcher(ABI_TAG.matcher(name).replaceAll("")).replaceFirst(")");
    if (!name.endsWith(")") || isCallOperatorAlone(name)) {
      return name;
    }
    name = name.substring(0, opening(name, name.length() - 1));
    // Only a template's mangled name has a return type.
    return name.endsWith(">") ? name.substring(afterReturnType(name)) : name;
  }

  /** gcc numbers the static variables of a C function. */
  static String ofVariable(String demangled) {
    String name = demangled.indexOf('.') < 0 ? demangled : SERIAL.matcher(demangled).replaceAll("");
    return name.indexOf('[') < 0 ? name : ABI_TAG.matcher(name).replaceAll("");
  }

  /** The last part of a qualified name, without template arguments. */
  public static String unqualified(String name) {
    int end = name.endsWith(">") ? opening(name, name.length() - 1) : name.length();
    int start = end;
    while (start > 0 && Character.isJavaIdentifierPart(name.charAt(start - 1))) {
      start--;
    }
    return name.substring(start, end);
  }

  private static boolean isCallOperatorAlone(String name) {
    return name.endsWith("::operator()") || name.equals("operator()");
  }

  /** The index of the bracket that the one at {@code close} closes; the length if there is none. */
  private static int opening(String name, int close) {
    char closing = name.charAt(close);
    char open = closing == ')' ? '(' : '<';
    int depth = 0;
    for (int i = close; i >= 0; i--) {
      depth += name.charAt(i) == closing ? 1 : name.charAt(i) == open ? -1 : 0;
      if (depth == 0) {
        return i;
      }
    }
    return name.length();
  }

  private static int afterReturnType(String name) {
    int start = 0;
    int parentheses = 0;
    int angles = 0;
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      boolean outside = parentheses == 0 && angles == 0;
      if (outside && name.startsWith(OPERATOR, i)) {
        break;
      } else if (c == '(' || c == '{') {
        parentheses++;
      } else if (c == ')' || c == '}') {
        parentheses--;
      } else if (parentheses == 0 && (c == '<' || c == '>')) {
        angles += c == '<' ? 1 : -1;
      } else if (outside && c == ' ' && !name.startsWith(" const::", i)) {
        start = i + 1;
      }
    }
    return start;
  }
}
