package dev.faultline.models.testing;

import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Calls schemes as replay would, in exactly the order that a test gives. */
public final class Driver {
  /** Chooses which accesses of a random trace take place. */
  @FunctionalInterface
  public interface Admission {
    boolean admits(int thread, long address, int bits);
  }

  private final List<Watcher> schemes;
  private final int cores;
  private final Map<Integer, ThreadView> running = new HashMap<>();
  private final AccessBatch batch = new AccessBatch(1);

  /** Thread n runs on core n modulo {@code cores}. */
  public Driver(int cores, Watcher... schemes) {
    this.cores = cores;
    this.schemes = List.of(schemes);
  }

  public Driver read(int thread, long address, int size, long site) {
    return access(thread, address, size, site);
  }

  public Driver write(int thread, long address, int size, long site) {
    return access(thread, address, size | AccessBits.WRITE, site);
  }

  /** Ends the region first if the access is atomic. */
  public Driver access(int thread, long address, int bits, long site) {
    if ((bits & AccessBits.ATOMIC) != 0) {
      endRegion(thread);
    }
    ThreadView handle = run(thread);
    batch.address[0] = address;
    batch.bits[0] = bits;
    batch.site[0] = site;
    schemes.forEach(scheme -> scheme.access(handle, batch, 0, 1));
    return this;
  }

  public Driver endRegion(int thread) {
    schemes.forEach(scheme -> scheme.endRegion(handle(thread)));
    return this;
  }

  public Driver acquire(int thread, int object) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.acquire(handle(thread), object));
    return this;
  }

  public Driver release(int thread, int object) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.release(handle(thread), object));
    return this;
  }

  public Driver lock(int thread, int object, long site) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.lock(handle(thread), object, site));
    return this;
  }

  public Driver unlock(int thread, int object, long site) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.unlock(handle(thread), object, site));
    return this;
  }

  public Driver fork(int thread, int child) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.fork(handle(thread), child));
    return this;
  }

  public Driver join(int thread, int child) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.join(handle(thread), child));
    return this;
  }

  public Driver exit(int thread) {
    endRegion(thread);
    schemes.forEach(scheme -> scheme.threadEnded(handle(thread)));
    running.remove(thread % cores, handle(thread));
    return this;
  }

  public Driver forget(long address, long length) {
    schemes.forEach(scheme -> scheme.forget(address, length));
    return this;
  }

  public Driver imply(int thread, Implied kind, long address, long length, long site) {
    schemes.forEach(scheme -> scheme.implied(handle(thread), kind, address, length, site));
    return this;
  }

  /** Finishes, and gives the first scheme's results. */
  public Measurements measure() {
    schemes.forEach(Watcher::finish);
    Measurements out = new Measurements();
    schemes.get(0).measure(out);
    return out;
  }

  /**
   * Plays a random trace in which {@code live} threads run at a time. Each access has its step for
   * a site, and a thread's number is below {@code live + steps}.
   *
   * @param span how many bytes of memory it uses, from just below a boundary of every page size
   */
  public void playRandom(Random random, int live, int span, int steps) {
    playRandom(random, live, span, steps, (thread, address, bits) -> true);
  }

  public void playRandom(Random random, int live, int span, int steps, Admission admission) {
    int[] threads = new int[live];
    for (int i = 0; i < live; i++) {
      threads[i] = i;
    }
    int nextThread = live;
    int writePercent = 5 + random.nextInt(40);
    int widest = 1 << random.nextInt(7);
    int syncOdds = 4 << random.nextInt(4);
    for (int step = 0; step < steps; step++) {
      int which = random.nextInt(live);
      int thread = threads[which];
      long address = 0x10000 - span / 2 + random.nextInt(span);
      int bits = 1 + random.nextInt(widest);
      if (random.nextBoolean()) {
        bits = Integer.highestOneBit(bits);
        address &= -bits;
      }
      bits |= random.nextInt(100) < writePercent ? AccessBits.WRITE : 0;
      if (!admission.admits(thread, address, bits)) {
        continue;
      }
      switch (random.nextInt(syncOdds) == 0 ? random.nextInt(12) : -1) {
        case 0, 1, 2 -> acquire(thread, random.nextInt(2));
        case 3, 4, 5 -> release(thread, random.nextInt(2));
        case 6, 7 -> access(thread, address, bits | AccessBits.ATOMIC, step);
        case 8, 9 -> access(thread, address, bits | AccessBits.UNCHECKED, step);
        case 10 -> forget(address, 1 + random.nextInt(span));
        case 11 -> {
          int parent = threads[(which + 1) % live];
          exit(thread);
          if (random.nextBoolean()) {
            join(parent, thread);
          }
          threads[which] = nextThread++;
          fork(parent, threads[which]);
        }
        default -> access(thread, address, bits, step);
      }
    }
  }

  private ThreadView run(int thread) {
    ThreadView in = handle(thread);
    ThreadView out = running.put(in.core(), in);
    if (out != null && out.id() != thread) {
      schemes.forEach(scheme -> scheme.contextSwitch(out, in));
    }
    return in;
  }

  private ThreadView handle(int thread) {
    return new FakeThread(thread, thread % cores);
  }
}
