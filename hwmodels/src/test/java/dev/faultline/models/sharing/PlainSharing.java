package dev.faultline.models.sharing;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Counts the misses of data accesses from the definition, with sets of threads and of bytes. */
final class PlainSharing implements Watcher {
  private record Use(int thread, long address, boolean write) {}

  /** By line address: the false misses, and the true ones. */
  final Map<Long, List<Long>> misses = new TreeMap<>();

  private final int lineBytes;
  private final List<Use> active = new ArrayList<>();
  private final Map<Long, Set<Integer>> holders = new HashMap<>();
  private final Map<Long, Integer> lastWriters = new HashMap<>();

  PlainSharing(int lineBytes) {
    this.lineBytes = lineBytes;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      long start = batch.address[i];
      long end = start + AccessBits.size(batch.bits[i]);
      boolean write = AccessBits.isWrite(batch.bits[i]);
      for (long line = start & -lineBytes; line < end; line += lineBytes) {
        access(thread.id(), line, start, end, write);
      }
      for (long address = start; address < end; address++) {
        active.add(new Use(thread.id(), address, write));
      }
    }
  }

  @Override
  public void endRegion(ThreadView thread) {
    active.removeIf(use -> use.thread == thread.id());
  }

  @Override
  public void measure(Measurements out) {}

  private void access(int thread, long line, long start, long end, boolean write) {
    Set<Integer> holding = holders.computeIfAbsent(line, key -> new HashSet<>());
    int writer = lastWriters.getOrDefault(line, -1);
    List<Use> losing =
        active.stream()
            .filter(use -> use.thread != thread && (use.address & -lineBytes) == line)
            .filter(
                use ->
                    write
                        ? holding.contains(use.thread)
                        : !holding.contains(thread) && use.write && use.thread == writer)
            .toList();
    if (losing.stream().anyMatch(use -> !use.write || use.thread == writer)) {
      boolean same = losing.stream().anyMatch(use -> use.address >= start && use.address < end);
      misses.merge(
          line,
          same ? List.of(0L, 1L) : List.of(1L, 0L),
          (a, b) -> List.of(a.get(0) + b.get(0), a.get(1) + b.get(1)));
    }
    if (write) {
      holding.clear();
      lastWriters.put(line, thread);
    }
    holding.add(thread);
  }
}
