package dev.faultline.models.schemes.arc;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.Host;
import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.RecentLines;
import dev.faultline.models.metadata.region.RegionTable;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.List;

/**
 * The shared cache and its AIM. It includes no private cache and has no directory. Copies come to
 * it with their bits, before their region ends or as it does.
 */
final class SharedCache {
  final List<ArcCaches> cores = new ArrayList<>();
  final ByteSets sets;
  final SharedVersions versions;
  final RegionTable<PublishedBits> published;
  final AccessInformationMemory aim;
  final ConflictChecks checks;
  final ArcMessages messages;

  long recalls;
  long memoryReads;
  long memoryWrites;

  private final Settings settings;
  private final TagArray tags;
  private final boolean[] dirty;
  private final int lineBytes;
  private final int recallCycles;
  private int delay;

  SharedCache(ArcDesign design, Hierarchy coherent, ByteSets sets, Host host, Settings settings) {
    Machine machine = design.machine();
    this.settings = settings;
    messages = new ArcMessages(design, coherent);
    this.sets = sets;
    versions = new SharedVersions(machine.lineShift(), sets);
    published = new RegionTable<>(machine.lineShift(), () -> new PublishedBits(sets));
    aim = new AccessInformationMemory(design.aimEntries(), coherent, this::entryBytes);
    checks = new ConflictChecks(host, sets, published, machine.lineShift());
    tags = new TagArray(machine.geometry("the shared cache", design.shared()));
    dirty = new boolean[tags.slots()];
    lineBytes = machine.lineBytes();
    recallCycles = design.shared().latency() - 1;
  }

  /** The cores that the hardware is built for. */
  int coreCount() {
    return CommonMachine.cores(settings, cores.size());
  }

  int entryBytes() {
    return AccessInformationMemory.entryBytes(coreCount(), lineBytes) + ArcMessages.VERSION_BYTES;
  }

  /** The cycles that recalls have taken since the last call. */
  int takeDelay() {
    int cycles = delay;
    delay = 0;
    return cycles;
  }

  /**
   * Makes the line's newest data present here, for a core.
   *
   * @return whether it was not in memory
   */
  boolean obtain(long line, ArcCaches core) {
    int slot = tags.find(line);
    if (slot == TagArray.ABSENT) {
      fill(line);
      return false;
    }
    tags.touch(slot);
    Copy owner = versions.owner(line);
    if (owner != null && owner.caches != core) {
      recall(owner);
    }
    return true;
  }

  boolean has(long line) {
    return tags.find(line) != TagArray.ABSENT;
  }

  void preload(RecentLines lines) {
    TagArray.Loader slots = tags.reload();
    LongArrayList flagged = new LongArrayList();
    LongHashSet beingWritten = new LongHashSet();
    for (ArcCaches core : cores) {
      core.used.stream()
          .filter(copy -> copy.writes != ByteSets.EMPTY)
          .forEach(copy -> beingWritten.add(copy.line));
    }
    lines.forEach(
        (line, flags) -> {
          int slot = slots.load(line);
          if (slot != TagArray.ABSENT) {
            // A line's first write gets here only when the line is evicted, or its region ends.
            dirty[slot] =
                (flags & RecentLines.DIRTY) != 0
                    && ((flags & RecentLines.REWRITTEN) != 0 || !beingWritten.contains(line));
            if (dirty[slot] || (flags & RecentLines.SPILLED) != 0) {
              flagged.add(line);
            }
          }
        });
    aim.reload(flagged, visitor -> lines.forEachMoved(true, visitor));
  }

  /** Looks at the line's bits, and tells whether they were in memory. */
  boolean lookUpBits(long line) {
    boolean missed = aim.readsMemory(line);
    if (missed) {
      messages.aimMiss(vectorsPublished(line));
    }
    return missed;
  }

  /** Validates and publishes the reads of a line that leaves the L1 and so loses its old values. */
  void publishReads(Copy copy) {
    obtain(copy.line, copy.caches);
    validateEarly(copy);
    published.get(copy.caches.thread, copy.line).add(copy.line, copy.reads, ByteSets.EMPTY);
    aim.store(copy.line);
    messages.earlyBits(true, false, false, copy.version);
    copy.reads = ByteSets.EMPTY;
  }

  /** Drops a copy from its core, and commits that one line early. */
  void evict(Copy copy) {
    if (copy.hasBits() || copy.deferred) {
      obtain(copy.line, copy.caches);
      commitEarly(copy);
    }
    versions.remove(copy);
  }

  /** Makes a new version, and tells the other cores' signatures. */
  void publishWrites(Copy copy) {
    versions.publish(copy);
    for (int i = 0; i < cores.size(); i++) {
      if (cores.get(i) != copy.caches) {
        cores.get(i).signature.add(copy.line);
      }
    }
  }

  /** Takes a copy's dirty bytes, or all of them if it was the owner, and gives their number. */
  int writeBack(Copy copy) {
    int bytes = copy.deferred ? lineBytes : Long.bitCount(sets.bytes(copy.writes));
    messages.writeBack(bytes);
    copy.deferred = false;
    dirty[tags.find(copy.line)] = true;
    return bytes;
  }

  void restartCounts() {
    recalls = 0;
    memoryReads = 0;
    memoryWrites = 0;
    checks.failedValidations = 0;
    aim.restartCounts();
  }

  private void recall(Copy owner) {
    recalls++;
    delay += recallCycles;
    messages.recall();
    commitEarly(owner);
  }

  private void commitEarly(Copy copy) {
    boolean reads = copy.reads != ByteSets.EMPTY;
    boolean writes = copy.writes != ByteSets.EMPTY;
    if (reads) {
      validateEarly(copy);
    }
    if (writes) {
      checks.checkWrites(copy);
      publishWrites(copy);
    }
    if (reads || writes) {
      published.get(copy.caches.thread, copy.line).add(copy.line, copy.reads, copy.writes);
      aim.store(copy.line);
      messages.earlyBits(reads, writes, writes || copy.deferred, copy.version);
    }
    if (writes || copy.deferred) {
      writeBack(copy);
    }
    copy.clearBits();
  }

  private void validateEarly(Copy copy) {
    if (!versions.isCurrent(copy)) {
      messages.valuesRead(Long.bitCount(sets.bytes(copy.reads)));
    }
    checks.checkReads(copy);
  }

  private void fill(long line) {
    int slot = tags.victim(line);
    long victim = tags.line(slot);
    if (victim != TagArray.NO_LINE) {
      Copy owner = versions.owner(victim);
      if (owner != null) {
        recall(owner);
      }
      if (dirty[slot]) {
        memoryWrites++;
        messages.memoryWrite();
      }
      aim.drop(victim);
    }
    tags.fill(slot, line);
    dirty[slot] = false;
    memoryReads++;
    messages.memoryRead();
    int vectors = vectorsPublished(line);
    if (vectors > 0) {
      messages.aimMiss(vectors);
      aim.store(line);
    }
  }

  private int vectorsPublished(long line) {
    int vectors = 0;
    for (PublishedBits bits = published.first(line); bits != null; bits = bits.next()) {
      vectors += bits.reads(line) == ByteSets.EMPTY ? 0 : 1;
      vectors += bits.writes(line) == ByteSets.EMPTY ? 0 : 1;
    }
    return vectors;
  }
}
