package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntLongHashMap;
import com.carrotsearch.hppc.cursors.IntLongCursor;
import com.carrotsearch.hppc.procedures.IntLongProcedure;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.Coverage;
import dev.faultline.trace.event.AccessBatch;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * Where the threads spend their instructions. It looks at some accesses, and credits that with the
 * thread's instructions since the last such.
 */
public final class CodeProfile implements Watcher {
  /** It is prime, so that it falls on all accesses of a loop. */
  private static final int STRIDE = 61;

  private static final int MAX_FUNCTIONS = 10;

  /** A thread that has run alone for this many instructions is in serial code. */
  private static final long SERIAL_RUN = 20_000;

  private final long[] credited;
  private final int stride;
  private IntLongHashMap byInstruction = new IntLongHashMap();
  private int untilNext;
  private int latestThread;
  private long runLength;
  private long serial;
  private long all;

  private CodeProfile(int threads, int stride) {
    credited = new long[threads];
    this.stride = stride;
  }

  public static CodeProfile ofAccesses(int threads) {
    return new CodeProfile(threads, STRIDE);
  }

  /** For a lane that skims. */
  static CodeProfile ofSegments(int threads) {
    return new CodeProfile(threads, 1);
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    if (thread.id() != latestThread) {
      finish();
      latestThread = thread.id();
    }
    int i = from + untilNext;
    for (; i < to; i += stride) {
      long instructions = batch.instructions[i] - credited[latestThread];
      credited[latestThread] = batch.instructions[i];
      byInstruction.addTo(CallTree.instructionOf(batch.site[i]), instructions);
      runLength += instructions;
    }
    untilNext = i - to;
  }

  @Override
  public void finish() {
    all += runLength;
    serial += runLength >= SERIAL_RUN ? runLength : 0;
    runLength = 0;
  }

  @Override
  public void measure(Measurements out) {}

  /** Whether most instructions ran with no other thread beside them. */
  public boolean isMostlySerial() {
    return 2 * serial > all;
  }

  /** Gives the instructions that were credited to each instruction, and starts afresh. */
  public IntLongHashMap take() {
    IntLongHashMap taken = byInstruction;
    byInstruction = new IntLongHashMap();
    return taken;
  }

  /** The busiest functions of some profiles, the busiest first. */
  public static List<Coverage.Function> functions(
      List<IntLongHashMap> profiles, IntFunction<String> names) {
    Map<String, Long> byName = new TreeMap<>();
    IntLongHashMap merged = new IntLongHashMap();
    profiles.forEach(profile -> profile.forEach((IntLongProcedure) merged::addTo));
    for (IntLongCursor entry : merged) {
      byName.merge(names.apply(entry.key), entry.value, Long::sum);
    }
    double total = (double) byName.values().stream().mapToLong(Long::longValue).sum();
    return byName.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(MAX_FUNCTIONS)
        .map(
            entry ->
                new Coverage.Function(
                    entry.getKey(), Measurements.ratio((double) entry.getValue(), total)))
        .toList();
  }
}
