package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.models.result.Bug;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.LockTraits;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the calls in signal handlers that may deadlock with, or corrupt, the code that the signal
 * interrupts.
 */
final class HandlerCalls {
  private static final String ADVICE =
      "A handler may call only async-signal-safe functions, such as write, sem_post and _exit. Set a flag there and do the work in a thread, or take the signal with sigwait.";

  /**
   * These come from the thread's own instruction or from abort, and the last two are the C
   * library's.
   */
  private static final Set<Long> NOT_ASYNCHRONOUS = Set.of(4L, 5L, 6L, 7L, 8L, 11L, 31L, 32L, 33L);

  private static final Map<Long, String> NAMES =
      Map.of(
          1L, "SIGHUP", 2L, "SIGINT", 3L, "SIGQUIT", 10L, "SIGUSR1", 12L, "SIGUSR2", 13L, "SIGPIPE",
          14L, "SIGALRM", 15L, "SIGTERM", 17L, "SIGCHLD", 27L, "SIGPROF");

  /**
   * The functions of the C library that take its locks or allocate, beside those that are hooked.
   */
  private static final Pattern UNSAFE =
      Pattern.compile(
          "_*(?:IO_)?(v?[fd]?w?printf|v?asprintf|f?puts|f?putc|putchar|fwrite|fread|fgets|fflush|fopen|fopen64|fclose|perror|v?syslog|exit|strdup|strndup|localtime|localtime_r|gmtime|ctime|mktime|setenv|putenv|dlopen|dlclose|backtrace_symbols|pthread_create|pthread_join)(?:_chk)?(?:@.*)?");

  /** After these the handler is over, though it does not return. */
  private static final Pattern LEAVES =
      Pattern.compile(
          "_*(?:libc_)?((sig)?longjmp(_chk)?|(set|swap)context|pthread_exit|exit|cxa_throw|Unwind_.*)(?:@.*)?");

  private static final class Handling {
    /** The signals whose handlers have not returned; 0 for one that may do anything. */
    final LongArrayList signals = new LongArrayList(0);

    long latestSystemCall = -1;
    boolean wasInProgram;

    long signal() {
      return signals.isEmpty() ? 0 : signals.get(signals.size() - 1);
    }
  }

  private final BlockTable table;
  private final OpenCalls calls;
  private final Clues clues;
  private final PerThread<Handling> threads = new PerThread<>(thread -> new Handling());
  private boolean hasSignals;

  HandlerCalls(BlockTable table, OpenCalls calls, Clues clues) {
    this.table = table;
    this.calls = calls;
    this.clues = clues;
  }

  void follow(Cursor cursor, @Nullable CallChange change) {
    switch (cursor.eventType()) {
      case SYSCALL -> threads.get(cursor.thread).latestSystemCall = cursor.argument(0);
      case SIGNAL -> {
        Handling own = threads.get(cursor.thread);
        // A signal that is let in only during a wait interrupts nothing.
        boolean isHarmless =
            NOT_ASYNCHRONOUS.contains(cursor.argument(0))
                || SystemCalls.awaitsSignals(own.latestSystemCall);
        own.signals.add(isHarmless ? 0 : cursor.argument(0));
        own.wasInProgram = false;
        hasSignals = true;
      }
      case SIGNAL_RETURN -> {
        LongArrayList signals = threads.get(cursor.thread).signals;
        signals.elementsCount = Math.max(0, signals.size() - 1);
      }
      default -> {
        if (hasSignals
            && change != null
            && change.phase() == CallChange.Phase.ENTERED
            && change.call().isProgramsOwn()) {
          entered(cursor, change.call());
        }
      }
    }
  }

  void blocks(Cursor cursor, int end, boolean areAllRecorded) {
    Handling own = hasSignals ? threads.get(cursor.thread) : null;
    if (own == null || own.signal() == 0) {
      return;
    }
    if (!areAllRecorded) {
      own.signals.clear();
    }
    if (calls.isInOpaqueCall(cursor.thread)) {
      own.wasInProgram = false;
      return;
    }
    cursor.unfold();
    int first = cursor.block;
    for (; cursor.block < end && own.signal() != 0; cursor.block++) {
      int block = cursor.chunk.blocks[cursor.block];
      Owner owner = table.owner[block];
      if (own.wasInProgram && (owner == Owner.LIBC || owner == Owner.CXX_RUNTIME)) {
        callsLibrary(cursor, own, functionOf(block));
      }
      if (owner != Owner.LOADER) {
        own.wasInProgram = owner != Owner.LIBC && (table.features[block] & BlockTable.RETURN) == 0;
      }
    }
    cursor.block = first;
  }

  private void callsLibrary(Cursor cursor, Handling own, String function) {
    Matcher unsafe = UNSAFE.matcher(function);
    if (unsafe.matches()) {
      report(cursor, own.signal(), "calls " + unsafe.group(1));
    }
    if (LEAVES.matcher(function).matches()) {
      own.signals.clear();
    }
  }

  private void entered(Cursor cursor, Call call) {
    String deed =
        switch (Objects.requireNonNull(call.hook())) {
          case ALLOCATE -> "allocates memory";
          case FREE -> call.first() == 0 ? "" : "frees memory";
          case LOCK, READ_LOCK, WRITE_LOCK ->
              (Locks.traitsAt(cursor) & LockTraits.TRY) == 0 ? "takes a lock" : "";
          case COND_SIGNAL, COND_WAIT -> "uses a condition variable";
          default -> "";
        };
    long signal = threads.get(cursor.thread).signal();
    if (signal != 0 && !deed.isEmpty()) {
      report(cursor, signal, deed);
    }
  }

  private String functionOf(int block) {
    List<Frame> frames = table.facts[table.lastInstruction[block]].frames();
    return frames.isEmpty() ? "" : frames.get(frames.size() - 1).function();
  }

  private void report(Cursor cursor, long signal, String deed) {
    long moment = cursor.moment();
    clues.add(
        deed,
        cursor.recentCode(),
        () ->
            new Clue(
                Bug.Kind.SIGNAL_UNSAFE,
                "The handler of "
                    + NAMES.getOrDefault(signal, "signal " + signal)
                    + " "
                    + deed
                    + ", which is not safe there.",
                ADVICE,
                List.of(),
                List.of(new Clue.Spot(deed + " in a signal handler", moment))));
  }
}
