package dev.faultline.analyzer.describe.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Expands macros far enough to show the atomic builtins in them.
 *
 * <p>Conditionals are not evaluated, since the compiler's flags are unknown. Of several definitions
 * of a name, one that leads to a builtin is taken, and the memory orders that come of such a guess
 * are blanked out.
 */
final class Macros {
  private static final int MAX_TOKENS = 5000;
  private static final int MAX_DEPTH = 32;
  private static final Pattern SOURCE_FILE = Pattern.compile(".*\\.(c|cc|cpp|cxx|C)");

  private static final Token GUESSED = new Token("__guessed", 0);

  /** The text runs from the end of the name to the end of the definition. */
  private record Macro(String file, String text) {
    boolean takesArguments() {
      return text.startsWith("(");
    }

    List<Token> tokens() {
      return Token.split(text, 0, text.length());
    }
  }

  private final Map<String, List<Macro>> byName = new HashMap<>();
  private final Map<String, Macro> renamed = new HashMap<>();
  private final Set<String> tested = new HashSet<>();
  private int budget;

  Macros() {
    define("", "assert(condition) (condition)");
  }

  /** Takes the text that follows {@code #define}. */
  void define(String file, String definition) {
    String text = definition.stripLeading();
    int end = 0;
    while (end < text.length() && Character.isJavaIdentifierPart(text.charAt(end))) {
      end++;
    }
    byName
        .computeIfAbsent(text.substring(0, end), name -> new ArrayList<>(1))
        .add(new Macro(file, text.substring(end)));
  }

  /** Makes a name stand for a builtin, however the sources define it. */
  void rename(String name, String builtin) {
    renamed.put(name, new Macro("", "(...) " + builtin + "(__VA_ARGS__)"));
  }

  /** Takes the text that follows {@code #if}. A name that it tests may be defined by a flag. */
  void tested(String condition) {
    Token.split(condition, 0, condition.length()).forEach(token -> tested.add(token.text()));
  }

  boolean defines(String name) {
    return byName.containsKey(name) || renamed.containsKey(name);
  }

  /** Expands tokens that stand in a file. What lies past a limit on size is left out. */
  List<Token> expand(List<Token> tokens, String file) {
    List<Token> out = new ArrayList<>();
    budget = MAX_TOKENS;
    expand(tokens, file, new HashSet<>(), out);
    return out;
  }

  private void expand(List<Token> tokens, String file, Set<String> active, List<Token> out) {
    for (int i = 0; i < tokens.size() && budget-- > 0; i++) {
      String name = tokens.get(i).text();
      Macro macro = active.contains(name) || active.size() > MAX_DEPTH ? null : choose(name, file);
      int close = macro != null && Token.is(tokens, i + 1, "(") ? Token.partner(tokens, i + 1) : -1;
      if (macro == null || (macro.takesArguments() && close < 0)) {
        out.add(tokens.get(i));
        continue;
      }
      List<Token> body;
      if (macro.takesArguments()) {
        List<List<Token>> arguments = new ArrayList<>();
        for (List<Token> argument : Token.arguments(tokens, i + 1, close)) {
          arguments.add(new ArrayList<>());
          expand(argument, file, active, arguments.get(arguments.size() - 1));
        }
        body = substitute(macro.tokens(), arguments);
      } else {
        // It may be another name for a macro that takes the arguments that follow.
        body = macro.tokens();
        body.addAll(tokens.subList(i + 1, Math.max(i, close) + 1));
      }
      i = Math.max(i, close);
      active.add(name);
      int start = out.size();
      expand(body, file, active, out);
      if (tested.contains(name) || visible(name, file).size() > 1) {
        out.subList(start, out.size())
            .replaceAll(token -> OrderArguments.isConstant(token.text()) ? GUESSED : token);
      }
      active.remove(name);
    }
  }

  private static List<Token> substitute(List<Token> definition, List<List<Token>> arguments) {
    int close = Token.partner(definition, 0);
    Map<String, List<Token>> values = new HashMap<>();
    List<List<Token>> parameters = close < 0 ? List.of() : Token.arguments(definition, 0, close);
    for (int i = 0; i < Math.min(parameters.size(), arguments.size()); i++) {
      List<Token> parameter = parameters.get(i);
      List<Token> value = new ArrayList<>(arguments.get(i));
      boolean variadic = Token.is(parameter, parameter.size() - 1, "...");
      for (int rest = i + 1; variadic && rest < arguments.size(); rest++) {
        value.add(new Token(",", 0));
        value.addAll(arguments.get(rest));
      }
      if (!parameter.isEmpty()) {
        values.put(parameter.get(0).is("...") ? "__VA_ARGS__" : parameter.get(0).text(), value);
      }
    }
    List<Token> body = new ArrayList<>();
    for (int i = close + 1; i < definition.size() && body.size() < MAX_TOKENS; i++) {
      Token token = definition.get(i);
      if (token.is("##") || token.is("#") || Token.is(definition, i - 1, "#")) {
        continue;
      }
      int joint = body.size();
      body.addAll(values.getOrDefault(token.text(), List.of(token)));
      if (Token.is(definition, i - 1, "##")
          && joint > 0
          && joint < body.size()
          && body.get(joint - 1).isIdentifier()) {
        body.set(joint - 1, new Token(body.get(joint - 1).text() + body.remove(joint).text(), 0));
      }
    }
    return body;
  }

  private @Nullable Macro choose(String name, String file) {
    List<Macro> visible = visible(name, file);
    if (visible.size() > 1) {
      for (Macro macro : visible) {
        if (leadsTo(macro, file, Builtins::mayName, new HashSet<>(List.of(name)))) {
          return macro;
        }
      }
    }
    return visible.isEmpty() ? null : visible.get(0);
  }

  /** The file's own definitions if it has any, or else those of headers. */
  private List<Macro> visible(String name, String file) {
    Macro builtin = renamed.get(name);
    if (builtin != null) {
      return List.of(builtin);
    }
    List<Macro> all = byName.get(name);
    if (all == null || Builtins.isIntrinsic(name)) {
      return List.of();
    }
    List<Macro> own = all.stream().filter(macro -> macro.file().equals(file)).toList();
    return own.isEmpty()
        ? all.stream().filter(macro -> !SOURCE_FILE.matcher(macro.file()).matches()).toList()
        : own;
  }

  /** Whether the name is a macro, and any of its definitions comes to a wanted token. */
  boolean leadsTo(String name, String file, Predicate<String> wanted) {
    Set<String> seen = new HashSet<>(List.of(name));
    return visible(name, file).stream().anyMatch(macro -> leadsTo(macro, file, wanted, seen));
  }

  private boolean leadsTo(Macro macro, String file, Predicate<String> wanted, Set<String> seen) {
    for (Token token : macro.tokens()) {
      if (wanted.test(token.text())) {
        return true;
      }
      if (defines(token.text()) && seen.size() < MAX_DEPTH && seen.add(token.text())) {
        for (Macro inner : visible(token.text(), file)) {
          if (leadsTo(inner, file, wanted, seen)) {
            return true;
          }
        }
      }
    }
    return false;
  }
}
