package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.cache.TagArray;

/** Performs data accesses. A write sends no message, and invalidates nobody. */
final class RegionBody {
  long accesses;
  long l1Misses;
  long fetches;
  long fetchesFromMemory;
  long confirmedCopies;

  private final SharedCache shared;
  private final ByteSets sets;
  private final ArcDesign design;
  private final int l1Latency;

  RegionBody(ArcDesign design, SharedCache shared) {
    this.design = design;
    this.shared = shared;
    sets = shared.sets;
    l1Latency = design.machine().l1().latency();
  }

  /** Performs an access to some bytes of one line, and gives its latency. */
  int access(ArcCaches core, long line, long bytes, boolean write, long site) {
    accesses++;
    int latency = l1Latency;
    int slot = core.l1.find(line);
    if (slot == TagArray.ABSENT || !core.atL1(slot).inUse) {
      latency = bringIntoUse(core, line) + shared.takeDelay();
      slot = core.l1.find(line);
    }
    core.l1.touch(slot);
    Copy copy = core.atL1(slot);
    if (write) {
      copy.writes = sets.add(copy.writes, bytes, core.thread, site);
    } else {
      copy.reads = sets.add(copy.reads, bytes & ~sets.bytes(copy.writes), core.thread, site);
    }
    return latency;
  }

  void restartCounts() {
    accesses = 0;
    l1Misses = 0;
    fetches = 0;
    fetchesFromMemory = 0;
    confirmedCopies = 0;
  }

  private int bringIntoUse(ArcCaches core, long line) {
    int slot = core.l2.find(line);
    if (slot == TagArray.ABSENT) {
      return miss(core, line, false);
    }
    Copy copy = core.atL2(slot);
    boolean inL1 = core.l1.find(line) != TagArray.ABSENT;
    int latency = inL1 ? l1Latency : design.l2().latency();
    if (!copy.inUse && core.isDoubtful(copy)) {
      if (!shared.versions.isCurrent(copy)) {
        shared.versions.remove(copy);
        return miss(core, line, true);
      }
      confirmedCopies++;
      shared.messages.versionConfirmed();
      latency = shared.has(line) ? design.shared().latency() : design.machine().memoryLatency();
      watchForWriters(copy);
    }
    if (!copy.inUse) {
      core.use(copy);
    }
    if (!inL1) {
      core.l2.touch(slot);
      fillL1(core, copy);
    }
    return latency;
  }

  private int miss(ArcCaches core, long line, boolean wasDoubtful) {
    Copy copy = core.atL2(core.l2.victim(line));
    if (core.holds(copy)) {
      shared.evict(copy);
    }
    fetches++;
    shared.messages.miss(wasDoubtful);
    boolean hit = shared.obtain(line, core);
    fetchesFromMemory += hit ? 0 : 1;
    boolean onChip = hit && !shared.lookUpBits(line);
    copy.line = line;
    core.l2.fill(copy.slot, line);
    shared.versions.add(copy);
    core.use(copy);
    watchForWriters(copy);
    fillL1(core, copy);
    return onChip ? design.shared().latency() : design.machine().memoryLatency();
  }

  /** Otherwise a read of a write that was published before the region began would pass. */
  private void watchForWriters(Copy copy) {
    if (shared.checks.isBeingWritten(copy)) {
      copy.caches.signature.add(copy.line);
    }
  }

  private void fillL1(ArcCaches core, Copy copy) {
    l1Misses++;
    int slot = core.l1.victim(copy.line);
    if (core.l1.line(slot) != TagArray.NO_LINE) {
      Copy victim = core.atL1(slot);
      if ((sets.bytes(victim.reads) & sets.bytes(victim.writes)) != 0) {
        shared.publishReads(victim);
      }
    }
    core.fillL1(slot, copy);
  }
}
