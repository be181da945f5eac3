package dev.faultline.analyzer.rules;

import dev.faultline.analyzer.config.Suggestions;
import dev.faultline.analyzer.rules.SuppressionsFile.Line;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.SourceFrame;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A block of Valgrind's: a name, {@code Tool:Kind}, and a line for each frame from the innermost
 * on. The stack may go on beyond them, and {@code ...} stands for any number of frames.
 */
final class ValgrindSuppression {

  private static final Pattern RACE_KIND = Pattern.compile("Race|ConflictingAccess");
  private static final Pattern MISUSE_KIND =
      Pattern.compile(
          "Unlock(Unlocked|Foreign|Bogus)|PthAPIerror|Misc|FreeMemLock|MutexErr|RwlockErr");
  private static final Pattern OTHER_THREAD_KIND =
      Pattern.compile("Dubious|\\w+Err|InvalidThreadId|Unimp\\w+");
  private static final Pattern FREED_KIND = Pattern.compile("Addr\\d+|Free");

  /** Valgrind's own frames, which stand in place of the C library's. */
  private static final Pattern WRAPPER =
      Pattern.compile("obj:.*vgpreload.*|fun:.*_(WRK|intercept)");

  /** Frames that start a thread, whose names differ with the tool and the C library. */
  private static final Pattern START_UP =
      Pattern.compile(
          "obj:.*vgpreload.*|fun:(mythread_wrapper|vgDrd_thread_wrapper|start_thread|clone3?|\\(below main\\)|__libc_start_\\w+)");

  /** The stack of a misused lock starts at the caller of these. */
  private static final Pattern LOCK_CALL = Pattern.compile("fun:_*pthread_.*");

  private static final Pattern WITH_LINE = Pattern.compile("(.*):(\\d{1,9})");

  /** One line of the block. If it repeats, it takes any number of such frames, or none. */
  private record Step(Predicate<SourceFrame> accepts, boolean repeats) {}

  private final List<Step> steps = new ArrayList<>();
  private boolean endsAtStartUp;

  private ValgrindSuppression(List<Line> frames, boolean isAboutLocks) {
    boolean hasProgramsFrame = false;
    for (Line line : frames) {
      Step step = step(line);
      if (hasProgramsFrame && START_UP.matcher(line.text()).matches()) {
        endsAtStartUp |= !isFollowedByProgram(line, frames);
        add(new Step(SourceFrame::system, true));
      } else if (WRAPPER.matcher(line.text()).matches()
          || (isAboutLocks && !hasProgramsFrame && LOCK_CALL.matcher(line.text()).matches())) {
        add(new Step(SourceFrame::system, true));
      } else {
        add(step);
        hasProgramsFrame |= !step.repeats;
      }
    }
    // Nothing is left to tell one stack from another, so it must match none.
    if (!hasProgramsFrame) {
      steps.add(new Step(frame -> false, false));
    }
  }

  /** Gives nothing for an error that Faultline does not look for, such as a leak. */
  static Optional<Rule> parse(Line opening, List<Line> block) {
    if (block.size() < 2 || !block.get(1).text().contains(":") || isFrame(block.get(1).text())) {
      throw opening.error(
          "a suppression needs a name, then a line such as Helgrind:Race, then frames");
    }
    List<String> kinds = kinds(block.get(1));
    if (kinds.isEmpty()) {
      return Optional.empty();
    }
    List<Line> frames = block.subList(2, block.size());
    if (frames.stream().allMatch(line -> line.text().equals("..."))) {
      throw opening.error("this suppression needs a frame that is not '...'");
    }
    ValgrindSuppression suppression =
        new ValgrindSuppression(frames, !kinds.contains(Bug.Kind.USE_AFTER_FREE.label()));
    // Valgrind tries the later access alone, but which one is later differs from run to run.
    return Optional.of(
        Rule.suppression(
            opening.place() + ": " + block.get(0).text(),
            kinds,
            found -> found.stacks().stream().anyMatch(suppression::matches)));
  }

  private static List<String> kinds(Line line) {
    String[] parts = line.text().split(":", 2);
    List<String> tools = List.of(parts[0].toLowerCase(Locale.ROOT).split(",", -1));
    String kind = parts[1].strip();
    if (tools.contains("memcheck") && FREED_KIND.matcher(kind).matches()) {
      return List.of(Bug.Kind.USE_AFTER_FREE.label());
    }
    if (!tools.contains("helgrind") && !tools.contains("drd")) {
      return List.of();
    }
    if (RACE_KIND.matcher(kind).matches()) {
      return Case.RACES;
    }
    if (MISUSE_KIND.matcher(kind).matches()) {
      return List.of(Bug.Kind.MUTEX_MISUSE.label());
    }
    if (kind.equals("LockOrder")) {
      return Case.CYCLES;
    }
    if (OTHER_THREAD_KIND.matcher(kind).matches() || tools.size() > 1) {
      return List.of();
    }
    throw line.error(
        Suggestions.unknown("kind", kind, List.of("Race", "ConflictingAccess", "LockOrder", "Misc"))
            + " (write it as --gen-suppressions does, such as Helgrind:Race)");
  }

  private static boolean isFrame(String text) {
    return text.startsWith("fun:") || text.startsWith("obj:") || text.startsWith("src:");
  }

  /** Valgrind also wraps functions in the middle of a stack, such as pthread_create. */
  private static boolean isFollowedByProgram(Line line, List<Line> frames) {
    return frames.subList(frames.indexOf(line), frames.size()).stream()
        .anyMatch(
            later -> later.text().startsWith("fun:") && !START_UP.matcher(later.text()).matches());
  }

  private void add(Step step) {
    if (!endsAtStartUp) {
      steps.add(step);
    }
  }

  private static Step step(Line line) {
    String text = line.text();
    if (text.equals("...")) {
      return new Step(frame -> true, true);
    }
    if (!isFrame(text)) {
      throw line.error("a frame is '...', or starts with fun:, obj: or src:");
    }
    String pattern = text.substring("fun:".length());
    if (text.startsWith("fun:")) {
      return new Step(new FunctionPattern(pattern)::matches, false);
    }
    if (text.startsWith("obj:")) {
      Glob binary = new Glob(pattern);
      return new Step(frame -> binary.matches(frame.binary()), false);
    }
    Matcher parts = WITH_LINE.matcher(pattern);
    boolean hasLine = parts.matches();
    Glob file = new Glob(hasLine ? parts.group(1) : pattern);
    int number = hasLine ? Integer.parseInt(parts.group(2)) : 0;
    return new Step(
        frame ->
            (number == 0 || number == frame.line())
                && Spellings.ofPath(frame.file()).stream().anyMatch(file::matches),
        false);
  }

  /** Tracks every depth that the steps so far can have reached. */
  private boolean matches(List<SourceFrame> stack) {
    BitSet reached = new BitSet();
    reached.set(0);
    for (Step step : steps) {
      BitSet next = step.repeats ? reached : new BitSet();
      for (int at = reached.nextSetBit(0);
          at >= 0 && at < stack.size();
          at = reached.nextSetBit(at + 1)) {
        if (step.accepts.test(stack.get(at))) {
          next.set(at + 1);
        }
      }
      reached = next;
    }
    int deepest = reached.length() - 1;
    return deepest >= 0
        && (!endsAtStartUp
            || stack.stream()
                .skip(deepest)
                .allMatch(frame -> frame.system() || frame.function().equals("_start")));
  }
}
