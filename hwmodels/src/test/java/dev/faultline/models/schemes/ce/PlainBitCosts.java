package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.hierarchy.CoherenceListener;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.LineSource;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.Transaction;
import dev.faultline.models.testing.LruLists;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The slow twin of {@link BitCosts}, for 8 cores with a thread each and 64-byte lines. */
final class PlainBitCosts implements CoherenceListener {
  private static final class Region {
    final Set<Long> read = new HashSet<>();
    final Set<Long> written = new HashSet<>();
    final Set<Long> cached = new HashSet<>();
    final Set<Long> saved = new HashSet<>();
    final Set<Long> supplied = new HashSet<>();
  }

  private final Hierarchy caches;
  private final Map<Integer, Region> regions = new HashMap<>();
  private final Set<Long> flagged = new HashSet<>();
  private final @Nullable LruLists aim;
  private long addedBytes;
  private int addedCycles;

  PlainBitCosts(Machine machine, int aimEntries) {
    caches = new Hierarchy(machine, this);
    aim = aimEntries == 0 ? null : new LruLists(aimEntries, 4);
  }

  long bytes() {
    return caches.trafficBytes() + addedBytes;
  }

  long access(int core, long line, boolean write, boolean isData) {
    addedCycles = 0;
    int latency = caches.accessLine(core, line, write);
    if (isData) {
      Region region = regions.computeIfAbsent(core, unused -> new Region());
      (write ? region.written : region.read).add(line);
      region.cached.add(line);
    }
    return latency + addedCycles;
  }

  long endRegion(int core) {
    Region region = regions.remove(core);
    if (region == null) {
      return 0;
    }
    addedBytes += 8 + 22L * region.supplied.size() + 7 * 8;
    region.supplied.stream()
        .filter(region.read::contains)
        .sorted()
        .forEach(line -> caches.downgradeOthers(core, line));
    return 15;
  }

  @Override
  public void fetched(int core, long line, LineSource source) {
    long saved = regions.values().stream().filter(region -> region.saved.contains(line)).count();
    if (source == LineSource.MEMORY && saved > 0) {
      addedBytes += 16 * saved;
      store(line);
    } else if (source != LineSource.MEMORY && flagged.contains(line)) {
      if (aim == null || !aim.has(line)) {
        addedBytes += 8 + 16 * saved;
        addedCycles += 120 - 35;
      }
      store(line);
    }
  }

  @Override
  public void transaction(int core, long line, Transaction kind) {
    regions.forEach(
        (other, region) -> {
          int vectors = region.written.contains(line) ? 1 : 0;
          vectors += kind != Transaction.READ && region.read.contains(line) ? 1 : 0;
          if (other != core && vectors > 0) {
            region.supplied.add(line);
            addedBytes += region.cached.contains(line) ? 8 * vectors : 0;
          }
        });
  }

  @Override
  public void evicted(int core, long line, boolean dirty) {
    Region region = regions.get(core);
    if (region != null && region.cached.remove(line)) {
      region.saved.add(line);
      addedBytes += 24;
      store(line);
    }
  }

  @Override
  public void leftSharedCache(long line) {
    flagged.remove(line);
    addedBytes += aim != null && aim.remove(line) ? 96 : 0;
  }

  private void store(long line) {
    flagged.add(line);
    if (aim != null) {
      addedBytes += aim.victim(line) == null ? 0 : 96;
      aim.use(line);
    }
  }
}
