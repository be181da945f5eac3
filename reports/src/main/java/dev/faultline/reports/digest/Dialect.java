package dev.faultline.reports.digest;

import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How the program's language spells a {@link Cure}. */
enum Dialect {
  C("_Alignas(%s)", "struct padded { _Alignas(%s) T value; };"),
  CPP("alignas(%s)", "struct alignas(%s) Padded { T value; };"),
  /** For code with no source file: GCC and Clang take it in both C and C++. */
  GNU("__attribute__((aligned(%s)))", "struct __attribute__((aligned(%s))) padded { T value; };"),
  /** Another language, which gets its advice in words. */
  OTHER("", "");

  private final String specifier;
  private final String wrapper;

  Dialect(String specifier, String wrapper) {
    this.specifier = specifier;
    this.wrapper = wrapper;
  }

  /** That of the program's innermost source file. A header may be either C or C++. */
  static Dialect of(SharedLine.Pair pair) {
    return Stream.of(pair.access().stack(), pair.other().stack(), pair.variable().allocation())
        .flatMap(List::stream)
        .filter(frame -> !frame.system())
        .flatMap(frame -> ofFile(frame).stream())
        .findFirst()
        .orElse(GNU);
  }

  private static Optional<Dialect> ofFile(SourceFrame frame) {
    return switch (frame.file().substring(frame.file().lastIndexOf('.') + 1)) {
      case "c" -> Optional.of(C);
      case "cc", "cpp", "cxx", "c++", "C", "hh", "hpp", "hxx" -> Optional.of(CPP);
      case "rs", "f", "F", "f90", "F90", "f95", "F95", "f03", "F03", "f08", "F08" ->
          Optional.of(OTHER);
      default -> Optional.empty();
    };
  }

  /** A command, in lower case, that starts a line at each of some declarations. */
  String align(String what, int bytes) {
    return this == OTHER
        ? "align " + what + " to " + bytes + " bytes"
        : "put `" + specifier.formatted(bytes) + "` before " + what;
  }

  /** A command, in lower case, that gives data of any type whole lines. */
  String wrap(String type, int bytes) {
    return this == OTHER
        ? "replace " + type + " with one that is padded and aligned to " + bytes + " bytes"
        : "wrap " + type + " T in `" + wrapper.formatted(bytes) + "`";
  }
}
