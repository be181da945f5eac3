package dev.faultline.models.schemes.drfx;

import dev.faultline.models.machine.core.Core;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayDeque;
import java.util.Arrays;

/** One core's regions: where they end, when they commit, and the stalls that they cause. */
final class RegionBuffer {
  final Core timing;
  long softFences;

  private final DrfxDesign design;
  private final Network network;
  private final DrfxCounts counts;
  private final int threshold;
  private final long idleTicks;
  private final ArrayDeque<BufferedRegion> spare = new ArrayDeque<>();

  /** Oldest first: those in flight, and those that another core's check may yet meet. */
  private BufferedRegion[] regions = new BufferedRegion[8];

  private int count;

  /** The regions before this one have committed by the core's present. */
  private int firstInFlight;

  /** The newest region, which takes accesses while {@link #room} is above zero. */
  private BufferedRegion current;

  private boolean open;

  /** Accesses that may come before a buffer or the bound needs a look. */
  private int room;

  /** The size that the open region had at its last soft fence. */
  private int sizeAtFence;

  /** The atomic flag of the latest access. */
  private int synchronising;

  // Over all closed regions.
  private long lastResolved;
  private long lastCommit;

  RegionBuffer(DrfxDesign design, Core timing, Network network, DrfxCounts counts) {
    this.design = design;
    this.timing = timing;
    this.network = network;
    this.counts = counts;
    threshold = design.coalescing() ? design.threshold() : 1;
    idleTicks = Core.ticks(design.idleCycles());
    current = new BufferedRegion(design);
    spare.add(current);
  }

  int count() {
    return count;
  }

  BufferedRegion region(int index) {
    return regions[index];
  }

  /** Passes the fences before an access, waits for room, and gives the access's region. */
  BufferedRegion regionFor(int thread, long instruction, int bits) {
    if (((bits & (AccessBits.ATOMIC | AccessBits.AFTER_BACK_EDGE)) | synchronising) != 0
        || room == 0) {
      decode(thread, instruction, bits);
    }
    room--;
    return current;
  }

  /** Ends the region, and holds the core until every region has committed. */
  void hardFence() {
    closeIfIdle(timing.now());
    close(timing.retired());
    timing.drain();
    counts.hardFenceStalls += awaitAll();
  }

  /** Ends a region whose thread has gone on, or been away, for long without an access. */
  void closeIfIdle(long tick) {
    if (open && current.completed + idleTicks < tick) {
      close(Math.max(current.completed + idleTicks, lastResolved));
    }
  }

  /** Recycles the regions that committed before a time, up to which all checks are done. */
  void dropBefore(long tick) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (regions[i].commits < tick) {
        spare.push(regions[i]);
      } else {
        regions[kept++] = regions[i];
      }
    }
    count = kept;
    firstInFlight = 0;
  }

  private void decode(int thread, long instruction, int bits) {
    timing.reach(instruction);
    closeIfIdle(timing.now());
    int synchronises = bits & AccessBits.ATOMIC;
    boolean isVolatile = (bits & design.synchronisingBits() & AccessBits.VOLATILE) != 0;
    if (isVolatile || (synchronises == 0) != (synchronising == 0)) {
      hardFence();
    } else if (open
        && ((bits & AccessBits.AFTER_BACK_EDGE) != 0 || sinceFence() == design.bound())) {
      softFence();
    }
    synchronising = synchronises;
    if (!open) {
      openRegion(thread);
    } else if (room == 0) {
      makeRoom();
    }
  }

  private int sinceFence() {
    return current.size - sizeAtFence;
  }

  private void softFence() {
    timing.insertInstruction();
    softFences++;
    if (current.size < threshold) {
      counts.compilerRegions++;
      sizeAtFence = current.size;
      return;
    }
    close(timing.retired());
    if (!design.outOfOrderExecution()) {
      counts.softFenceStalls += awaitAll();
    }
  }

  private void openRegion(int thread) {
    makeRoom();
    current = spare.isEmpty() ? new BufferedRegion(design) : spare.pop();
    current.open(thread, timing.now());
    if (count == regions.length) {
      regions = Arrays.copyOf(regions, 2 * count);
    }
    regions[count++] = current;
    open = true;
  }

  private void close(long fenceRetires) {
    if (!open) {
      return;
    }
    open = false;
    room = 0;
    sizeAtFence = 0;
    lastResolved = Math.max(lastResolved, current.lastResolved);
    long ready = Math.max(current.completed, fenceRetires);
    if (!design.outOfOrderCommit()) {
      ready = Math.max(ready, lastCommit);
    }
    if (design.signatures()) {
      int bytes = current.signatures.encodedBytes();
      counts.rawSignatureBytes += current.signatures.rawBytes();
      counts.encodedSignatureBytes += bytes;
      current.checkArrives = ready + network.broadcastSignatures(ready, bytes);
      current.commits = current.checkArrives + network.answerSignatures();
    } else {
      current.checkArrives = ready + network.broadcastAddresses(ready, current.size);
      current.commits = current.checkArrives + network.answerAddresses(current.size);
    }
    lastCommit = Math.max(lastCommit, current.commits);
    counts.compilerRegions++;
    counts.regionClosed(current.size);
  }

  /** Holds the core until its closed regions have committed, and gives the ticks lost. */
  private long awaitAll() {
    long lost = timing.stallUntil(lastCommit);
    for (int i = count - 1; lost > 0 && i >= 0; i--) {
      if (regions[i].commits == lastCommit) {
        regions[i].awaited = true;
        break;
      }
    }
    return lost;
  }

  /** Stalls until the region buffer has a free entry, and the region has one for its signatures. */
  private void makeRoom() {
    while (true) {
      long now = timing.now();
      while (firstInFlight < count && regions[firstInFlight].commits <= now) {
        firstInFlight++;
      }
      int freeEntries = design.regionBuffer();
      int regionsNeeded = open ? 0 : 1;
      for (int i = firstInFlight; i < count; i++) {
        if (regions[i].commits > now) {
          freeEntries -= regions[i].size;
          regionsNeeded++;
        }
      }
      if (freeEntries == 0) {
        counts.regionBufferStalls += awaitNextCommit();
      } else if (regionsNeeded > design.signatureBuffer()) {
        counts.signatureBufferStalls += awaitNextCommit();
      } else {
        room = Math.min(freeEntries, design.bound() - (open ? sinceFence() : 0));
        return;
      }
    }
  }

  private long awaitNextCommit() {
    BufferedRegion next = regions[firstInFlight];
    for (int i = firstInFlight; i < count; i++) {
      if (regions[i].commits > timing.now() && regions[i].commits < next.commits) {
        next = regions[i];
      }
    }
    next.awaited = true;
    return timing.stallUntil(next.commits);
  }
}
