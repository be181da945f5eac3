package dev.faultline.analyzer.rules;

import dev.faultline.models.result.SourceFrame;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * The pattern after Valgrind's {@code fun:}. It is written for a mangled name, or for the bare name
 * of an inlined function.
 */
final class FunctionPattern {
  private static final Pattern VERSION_OR_CLONE =
      Pattern.compile("@.*|(?<=.)\\.(cold|part|isra|constprop|lto_priv|llvm).*");

  private final Glob plain;
  private final Glob inlined;
  private final List<Glob> mangled;

  /** A large report has the same few functions in every stack. */
  private final Map<String, Boolean> mangledMatches = new ConcurrentHashMap<>();

  FunctionPattern(String pattern) {
    String name = VERSION_OR_CLONE.matcher(pattern).replaceFirst("");
    plain = new Glob(name);
    inlined =
        new Glob(name.equals("UnknownInlinedFun") ? "*" : Spellings.withoutTemplateArguments(name));
    mangled = Mangling.outlinesOfPattern(name).stream().map(Glob::new).toList();
  }

  boolean matches(SourceFrame frame) {
    if (frame.function().isEmpty()) {
      return plain.matches("???");
    }
    return Spellings.ofFunction(frame).stream().anyMatch(plain::matches)
        || (frame.inlined() && inlined.matches(unqualified(frame.function())))
        || (!mangled.isEmpty()
            && mangledMatches.computeIfAbsent(frame.function(), this::matchesMangled));
  }

  private boolean matchesMangled(String function) {
    String outline = Mangling.outlineOfName(function);
    return mangled.stream().anyMatch(glob -> glob.matches(outline));
  }

  private static String unqualified(String function) {
    String name = Spellings.withoutTemplateArguments(function);
    return name.substring(name.lastIndexOf(':') + 1);
  }
}
