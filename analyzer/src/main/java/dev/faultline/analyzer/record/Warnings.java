package dev.faultline.analyzer.record;

import dev.faultline.analyzer.record.window.Window;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Words what the user should know about a recording. */
final class Warnings {
  private static final int MAX_SENTENCES = 20;
  private static final Pattern WINDOW_SIZE = Pattern.compile("window: (\\d+) of (\\d+)");
  private static final String EVEX_PREFIX = "62";
  private static final String UNKNOWN_CALL = "WARNING: unhandled amd64-linux syscall: ";

  private final Set<String> sentences = new LinkedHashSet<>();
  private long handOvers = -1;
  private long waitedNanos;
  private long mostSkipped;

  void add(String sentence) {
    if (sentences.size() < MAX_SENTENCES) {
      sentences.add(sentence);
    }
  }

  void unsupported(Instruction instruction, @Nullable MappedFile file) {
    String place =
        file == null
            ? "0x%x in generated code".formatted(instruction.pc())
            : "0x%x in %s".formatted(instruction.pc() - file.bias(), file.path());
    add(
        instruction.bytes().startsWith(EVEX_PREFIX)
            ? "The program got SIGILL at an AVX-512 instruction, which Valgrind cannot run ("
                + place
                + "). Build it without -march=native, or with -mno-avx512f."
            : "The program got SIGILL at an instruction that Valgrind cannot run ("
                + place
                + "). Build it for an older processor, such as with -march=x86-64-v3.");
  }

  void untraced(String program) {
    add(program + " ran without being recorded, because it is set-ID or not built for x86-64.");
  }

  void turns(long imageHandOvers, long imageWaitedNanos) {
    handOvers = Math.max(handOvers, 0) + imageHandOvers;
    waitedNanos += imageWaitedNanos;
  }

  /** An image ended after this many instructions of the region, and before the window. */
  void skipped(long instructions) {
    mostSkipped = Math.max(mostSkipped, instructions);
  }

  void missed(Window window) {
    add(window.whyMissed(mostSkipped));
  }

  /** Warns if the window of the longest process image held under a tenth of its run. */
  void reached(Window window, List<String> log) {
    add(window.caveat());
    log.stream()
        .map(WINDOW_SIZE::matcher)
        .filter(Matcher::matches)
        .max(Comparator.comparingLong(size -> Long.parseLong(size.group(2))))
        .flatMap(
            size ->
                Window.warningOfSize(Long.parseLong(size.group(1)), Long.parseLong(size.group(2))))
        .ifPresent(this::add);
  }

  void fromLog(List<String> log) {
    for (String line : log) {
      if (line.startsWith(UNKNOWN_CALL)) {
        add(
            "Valgrind does not know system call %s, so the program was told that it does not exist."
                .formatted(line.substring(UNKNOWN_CALL.length())));
      }
    }
  }

  List<String> sentences() {
    List<String> all = new ArrayList<>(sentences);
    if (handOvers >= 0) {
      all.add(
          String.format(
              Locale.ROOT,
              "Synchronisation was made deterministic: the turn changed hands %,d times, and"
                  + " threads spent %.3f s in all waiting for it.",
              handOvers,
              waitedNanos / 1e9));
    }
    return all;
  }
}
