package dev.faultline.models.schemes.ce;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The traffic of directory MOESI with no access bits, from a map for each set of each cache. */
final class PlainMoesi implements Watcher {
  private static final int HEADER = 8;

  private final CacheGeometry geometry;
  private final Map<List<Long>, Map<Long, Character>> sets = new HashMap<>();
  long bytes;

  PlainMoesi(CacheGeometry geometry) {
    this.geometry = geometry;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      long last = (batch.address[i] + AccessBits.size(batch.bits[i]) - 1) / geometry.lineBytes();
      for (long line = batch.address[i] / geometry.lineBytes(); line <= last; line++) {
        access(thread.core(), line, AccessBits.isWrite(batch.bits[i]));
      }
    }
  }

  @Override
  public void measure(Measurements out) {}

  private void access(long core, long line, boolean write) {
    Map<Long, Character> own =
        sets.computeIfAbsent(List.of(core, line % geometry.sets()), key -> new LinkedHashMap<>());
    char state = own.getOrDefault(line, 'I');
    own.remove(line);
    if (own.size() == geometry.ways()) {
      char victim = own.remove(own.keySet().iterator().next());
      bytes += 2 * HEADER + (victim == 'M' || victim == 'O' ? geometry.lineBytes() : 0);
    }
    if (state == 'I' || (write && state != 'M' && state != 'E')) {
      bytes += 2 * HEADER + (state == 'I' ? geometry.lineBytes() : 0);
      boolean alone = true;
      for (Map<Long, Character> other : sets.values()) {
        char theirs = other.getOrDefault(line, 'I');
        boolean supplies = state == 'I' && theirs != 'I' && theirs != 'S';
        alone &= theirs == 'I';
        bytes += supplies ? HEADER : write && theirs != 'I' ? 2 * HEADER : 0;
        if (write) {
          other.remove(line);
        } else if (supplies) {
          other.put(line, theirs == 'E' ? 'S' : 'O');
        }
      }
      state = alone ? 'E' : 'S';
    }
    own.put(line, write ? 'M' : state);
  }
}
