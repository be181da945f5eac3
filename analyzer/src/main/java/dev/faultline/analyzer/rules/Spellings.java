package dev.faultline.analyzer.rules;

import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The ways in which a rule may spell a name that a trace holds in full. */
final class Spellings {
  private static final Pattern TEMPLATE_ARGUMENTS = Pattern.compile("(?<!operator)<[^<>]*>");
  private static final Pattern DECORATION =
      Pattern.compile("\\(anonymous namespace\\)::|\\[abi:\\w+]| \\[clone [^]]*]|[.@][\\w.@]+$");
  private static final Pattern LIBRARY_VERSION = Pattern.compile("(?<=\\.so)[.\\d]+$");

  private static final Pattern LIBC_VARIANT =
      Pattern.compile("^_+(GI_+)?(libc_)?|_(sse|ssse|avx|evex|erms)\\w*$|@.*");

  private Spellings() {}

  /** A symbol in full, without what the compiler added, and without template arguments too. */
  static List<String> ofSymbol(String symbol) {
    if (symbol.isEmpty()) {
      return List.of();
    }
    String plain = DECORATION.matcher(symbol).replaceAll("");
    return List.of(symbol, plain, withoutTemplateArguments(plain));
  }

  /**
   * As the trace has it, and as other tools name the C library's variants, such as {@code memcpy}.
   */
  static List<String> ofFunction(SourceFrame frame) {
    String name = frame.function();
    if (!frame.system() || !name.startsWith("_")) {
      return name.isEmpty() ? List.of() : List.of(name);
    }
    String plain = LIBC_VARIANT.matcher(name).replaceAll("");
    // One routine serves both.
    return plain.equals("memmove") || plain.equals("memcpy")
        ? List.of(name, "memmove", "memcpy")
        : List.of(name, plain);
  }

  /** As a symbol, or with its offset. */
  static List<String> ofVariable(Variable variable) {
    List<String> spellings = new ArrayList<>(ofSymbol(variable.name()));
    if (!variable.name().isEmpty()) {
      spellings.add(variable.name() + "+" + variable.offset());
    }
    return spellings;
  }

  /** A path in full, and from each of its folders on. */
  static List<String> ofPath(String path) {
    List<String> spellings = new ArrayList<>();
    int start = 0;
    while (start < path.length()) {
      spellings.add(path.substring(start));
      int slash = path.indexOf('/', start);
      start = slash < 0 ? path.length() : slash + 1;
    }
    return spellings;
  }

  /** As a path, with or without the version after {@code .so}. */
  static List<String> ofLibrary(String path) {
    List<String> spellings = new ArrayList<>(ofPath(path));
    spellings.addAll(ofPath(LIBRARY_VERSION.matcher(path).replaceFirst("")));
    return spellings;
  }

  static String withoutTemplateArguments(String name) {
    String shorter = TEMPLATE_ARGUMENTS.matcher(name).replaceAll("");
    return shorter.equals(name) ? name : withoutTemplateArguments(shorter);
  }
}
