package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.models.result.Circumstances;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Says how to fix a race, from what the run shows of its variable. */
final class RaceAdvice {
  /**
   * One access of the race.
   *
   * @param place such as "bank.c:12"
   * @param locks by address, with their names in the side
   * @param isAtomic whether it is an atomic operation
   * @param signals whether a loop repeats it until the value changes
   */
  record Access(
      Circumstances.Side side,
      int thread,
      String place,
      List<HeldLocks.Held> locks,
      boolean isAtomic,
      boolean signals) {
    boolean holds(long lock) {
      return locks.stream().anyMatch(held -> held.address() == lock);
    }

    String phrase() {
      return "the " + side.action() + " at " + place;
    }
  }

  private RaceAdvice() {}

  /**
   * Gives whole sentences.
   *
   * @param subject the variable, as the start of a sentence
   * @param fitsAtomic whether one atomic could stand in its place
   */
  static String of(
      String subject,
      boolean fitsAtomic,
      Access later,
      Access earlier,
      GuardProfile.@Nullable Guard guard,
      LongFunction<String> lockName) {
    for (Access access : List.of(later, earlier)) {
      Access other = access.equals(later) ? earlier : later;
      if (access.side().action().equals(Circumstances.Side.FREE)) {
        return "Nothing makes "
            + access.phrase()
            + " wait for "
            + other.phrase()
            + ". Free the block only once thread "
            + other.thread()
            + " has been joined, or has said that it is done with it.";
      }
      if (access.isAtomic() && !other.isAtomic() && !other.side().action().equals("allocation")) {
        return subject
            + " is atomic in "
            + access.phrase()
            + ", but not in "
            + other.phrase()
            + ". Make that atomic too, or order it before the other thread starts.";
      }
    }
    for (HeldLocks.Held lock : later.locks()) {
      if (lock.isShared() && earlier.holds(lock.address())) {
        return "Both threads hold "
            + lockName.apply(lock.address())
            + " only for reading. Take it for writing where the variable is written.";
      }
    }
    if (guard != null && !(later.holds(guard.lock()) && earlier.holds(guard.lock()))) {
      Access stray = later.holds(guard.lock()) ? earlier : later;
      String lock = lockName.apply(guard.lock());
      String instead =
          stray.locks().isEmpty() ? "no lock" : String.join(" and ", stray.side().locks());
      return String.format(
          Locale.ROOT,
          "%s is guarded by %s in %,d other access%s; %s holds %s. Take %2$s there.",
          subject,
          lock,
          guard.accesses(),
          guard.accesses() == 1 ? "" : "es",
          stray.phrase(),
          instead);
    }
    if (fitsAtomic && (later.signals() || earlier.signals())) {
      return subject
          + " is a flag between threads, and should be atomic: give it the type _Atomic in C, or std::atomic in C++. volatile is not enough.";
    }
    boolean unlocked = later.locks().isEmpty() && earlier.locks().isEmpty();
    return (unlocked
            ? "No lock is held at either access."
            : "The two accesses hold no lock in common.")
        + " Guard both with one mutex"
        + (fitsAtomic ? ", or make the variable atomic." : ".");
  }
}
