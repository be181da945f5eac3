package dev.faultline.analyzer.detect;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Seeded text traces whose threads work in phases, on memory that is their own, that is only read,
 * that changes hands, and that they fight over.
 */
final class PhasedTraces {
  private static final int AREAS = 6;
  private static final int AREA_BYTES = 1536;
  private static final int[] SIZES = {1, 2, 4, 4, 8, 8, 8, 16, 32, 64};

  private final SplittableRandom random;
  private final StringBuilder text = new StringBuilder();
  private final List<Integer> live = new ArrayList<>(List.of(0));

  /** The chance in a thousand that an access ignores who may use its area. */
  private final int strays;

  private int threads = 1;
  private int barriers;

  private PhasedTraces(long seed) {
    random = new SplittableRandom(seed);
    strays = new int[] {0, 2, 10, 100}[random.nextInt(4)];
  }

  static String generate(long seed) {
    PhasedTraces trace = new PhasedTraces(seed);
    for (int phase = 2 + trace.random.nextInt(5); phase > 0; phase--) {
      trace.changeThreads();
      trace.work();
      trace.meet();
    }
    trace.work();
    return trace.text.toString();
  }

  private void changeThreads() {
    while (live.size() > 1 && random.nextInt(3) == 0) {
      int leaving = live.remove(1 + random.nextInt(live.size() - 1));
      add(leaving, "exit()");
      if (random.nextInt(4) > 0) {
        add(anyThread(), "join(T" + leaving + ")");
      }
    }
    while (live.size() < 2 || (live.size() < 5 && random.nextBoolean())) {
      add(anyThread(), "fork(T" + threads + ")");
      live.add(threads++);
    }
  }

  private void work() {
    // An area that has no owner is read by all.
    int[] owners = random.ints(AREAS, -1, live.size()).toArray();
    for (int left = random.nextInt(900); left > 0; left--) {
      int area = random.nextInt(AREAS);
      boolean stray = random.nextInt(1000) < strays;
      int thread = stray || owners[area] < 0 ? anyThread() : live.get(owners[area]);
      boolean mayWrite = stray || owners[area] >= 0;
      int choice = random.nextInt(200);
      if (choice < 2 && mayWrite) {
        int grain = random.nextBoolean() ? 64 : 8;
        long length = random.nextInt(20) == 0 ? 1 << 17 : grain * (1L + random.nextInt(4));
        add(thread, "forget(0x%x,%d)".formatted(address(area) & -grain, length));
      } else if (choice < 12) {
        synchronise(thread);
      } else {
        access(thread, address(area), mayWrite);
      }
    }
  }

  private void access(int thread, long start, boolean mayWrite) {
    int size = SIZES[random.nextInt(SIZES.length)];
    long address = random.nextInt(8) == 0 ? start : start & -size;
    String flag = random.nextInt(12) > 0 ? "" : random.nextBoolean() ? ",unchecked" : ",atomic";
    for (int run = 1 + random.nextInt(4); run > 0; run--) {
      String kind = mayWrite && random.nextBoolean() ? "w" : "r";
      add(thread, "%s(0x%x,%d%s)".formatted(kind, address, size, flag));
      address += size < 16 && random.nextBoolean() ? size : 0;
    }
  }

  private void synchronise(int thread) {
    int object = random.nextInt(2);
    switch (random.nextInt(7)) {
      case 0 -> add(thread, "sync()");
      case 1 -> add(thread, "insns(" + random.nextInt(300) + ")");
      case 2 -> add(thread, "rmw(counter" + object + ")");
      case 3 -> add(thread, (random.nextInt(4) == 0 ? "reset" : "post") + "(o" + object + ")");
      case 4 -> add(thread, "wait(o" + object + ")");
      default -> {
        add(thread, "acq(m" + object + ")");
        access(thread, 0x8000 + 32L * object, true);
        add(thread, "rel(m" + object + ")");
      }
    }
  }

  /** Now and then a thread misses the barrier. */
  private void meet() {
    String barrier = "(b" + barriers++ + ")";
    live.forEach(thread -> add(thread, random.nextInt(20) == 0 ? "sync()" : "post" + barrier));
    live.forEach(thread -> add(thread, random.nextInt(20) == 0 ? "sync()" : "wait" + barrier));
  }

  /** Areas straddle pages, and most accesses fall in a part of one. */
  private long address(int area) {
    return 0x10e00 + area * 0x800L + random.nextInt(random.nextBoolean() ? AREA_BYTES : 200);
  }

  private int anyThread() {
    return live.get(random.nextInt(live.size()));
  }

  private void add(int thread, String operation) {
    text.append('T').append(thread).append('|').append(operation);
    text.append("|a.c:").append(1 + random.nextInt(12)).append('\n');
  }
}
