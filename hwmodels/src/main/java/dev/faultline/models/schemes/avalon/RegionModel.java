package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * FastRCD, Valor, their waiting variants and Avalon, from "Avoiding Consistency Exceptions Under
 * Strong Memory Models" (ISMM 2017). Each looks for accesses that conflict with another thread's
 * open synchronisation-free region. FastRCD and Valor throw. The others wait until the conflict is
 * over, and throw when the waits form a cycle. Avalon lets a write pass a reader and waits at the
 * region's end instead, which gives isolation of regions where the others give serializability.
 *
 * <p>Departures from the paper:
 *
 * <ul>
 *   <li>Conflicts are between bytes, not Java fields, and freed memory loses its history.
 *   <li>A read of bytes that its region has written passes the same-region test in all six, as it
 *       does in Algorithm 8, and Valor logs only a region's first read of a byte.
 *   <li>An access raises at most once, however many regions it conflicts with.
 *   <li>An atomic access is checked against open regions. Under Avalon it waits for their reads
 *       before it writes, and Avalon-I finds those readers precisely.
 *   <li>Avalon-I does not wait for a region that has made no access yet, and resets its clocks when
 *       one overflows, because there is no garbage collection to do it in.
 *   <li>All six have Avalon's odd and even clocks. With an empty waitMap, they count regions.
 *   <li>Instrumentation takes no logical time. Its operations are counted instead.
 * </ul>
 */
final class RegionModel implements Watcher, WarmsUp {
  /** Makes a scheme's metadata from the parts of the model that it may need. */
  @FunctionalInterface
  interface MetadataFactory {
    Metadata create(Shadow shadow, Threads threads, Exceptions exceptions);
  }

  final Waits waits;
  final Threads threads;

  private final Shadow shadow = new Shadow();

  private final Metadata metadata;
  private final AvalonStatistics statistics;
  private final AccessChecks checks;
  private final ObjLongConsumer<Line> forgetter;

  RegionModel(
      Response toWriter, Response toReader, boolean mayWait, MetadataFactory factory, Host host) {
    Exceptions exceptions = new Exceptions(host);
    threads = new Threads(host.threadCount());
    metadata = factory.create(shadow, threads, exceptions);
    waits = new Waits(threads, exceptions, host.threadCount(), mayWait);
    statistics = new AvalonStatistics(threads, exceptions, waits, metadata.costs());
    checks = new AccessChecks(toWriter, toReader, shadow, metadata, waits, exceptions, statistics);
    forgetter =
        (line, bytes) -> {
          metadata.forget(line, bytes);
          metadata.costs().forget(line, bytes);
        };
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    perform(thread, batch, from, to);
  }

  /** Gives the index of the access at which the thread must wait, or else {@code to}. */
  int perform(ThreadView thread, AccessBatch batch, int from, int to) {
    RegionThread self = threads.of(thread);
    int index = from;
    while (index < to && perform(self, batch, index)) {
      index++;
    }
    return index;
  }

  /** Performs one access, or blocks the thread and gives false. */
  private boolean perform(RegionThread self, AccessBatch batch, int index) {
    int bits = batch.bits[index];
    if ((bits & AccessBits.UNCHECKED) != 0) {
      return true;
    }
    if (!checks.perform(self, batch, index)) {
      return false;
    }
    statistics.accesses++;
    statistics.writes += (bits & AccessBits.WRITE) / AccessBits.WRITE;
    return true;
  }

  /** Algorithm 4. A thread that blocks here comes back with its clock even. */
  @Override
  public void endRegion(ThreadView thread) {
    RegionThread self = threads.of(thread);
    if (self.isExecuting()) {
      metadata.regionEnds(self);
      metadata.costs().dropReadEntries(self);
      statistics.regions++;
      self.waitMap.close();
      waits.incrementClock(self);
    }
    for (Conflict read = self.waitMap.pending(); read != null; read = self.waitMap.pending()) {
      if (waits.hold(self, read, thread.clock())) {
        return;
      }
    }
    waits.passed(self);
    shadow.release(self);
    waits.incrementClock(self);
    metadata.regionStarts(self);
  }

  @Override
  public void threadStarted(ThreadView thread) {
    threads.of(thread);
  }

  @Override
  public void threadEnded(ThreadView thread) {
    threads.end(thread);
  }

  @Override
  public void forget(long address, long length) {
    shadow.forget(address, length, forgetter);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    threads.restartCounts(cycle);
    statistics.restartCounts();
    metadata.restartCounts();
  }

  @Override
  public void measure(Measurements out) {
    measure(out, null);
  }

  void measure(Measurements out, @Nullable Measurements noWaiting) {
    measureUntimed(out);
    AvalonStatistics.measureTime(out, threads.cycles(), noWaiting);
  }

  void measureUntimed(Measurements out) {
    statistics.measure(out);
    metadata.measure(out);
  }
}
