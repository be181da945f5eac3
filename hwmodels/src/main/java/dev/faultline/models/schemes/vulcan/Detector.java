package dev.faultline.models.schemes.vulcan;

import static dev.faultline.models.schemes.vulcan.VulcanDesign.WORD_BYTES;
import static dev.faultline.models.schemes.vulcan.VulcanDesign.WORD_SHIFT;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.AccessLog;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;

/**
 * Vulcan's protocol, as each access performs: the V-states decide whether it goes to the bus, and
 * on the bus the other cores' filters and SCVQs answer it.
 *
 * <p>If a byte is CanWrite in a core, no other SCVQ has a live access to it. If it is CanRead, the
 * core has already recorded its dependence on any other SCVQ's live write.
 */
final class Detector {
  private static final int MAX_WORDS = AccessBits.MAX_SIZE / WORD_BYTES + 1;

  private final VulcanDesign design;
  private final VulcanCounts counts;
  private final Violations violations;
  private final int lineShift;
  private final int lineBytes;
  private final int grainShift;
  private final boolean eager;
  private final List<Core> cores = new ArrayList<>();
  private final List<Scvq> queues = new ArrayList<>();
  private final Dependence found = new Dependence();
  private final int[] hashes = new int[MAX_WORDS];

  private static final class Core {
    final Scvq queue;
    final VStates states;
    int thread = Host.UNKNOWN;
    boolean lastUsedBus;

    Core(Scvq queue, VStates states) {
      this.queue = queue;
      this.states = states;
    }

    void run(int next) {
      if (thread != next) {
        // What the last thread recorded does not stand for this one.
        thread = next;
        states.clearAll();
      }
    }
  }

  Detector(VulcanDesign design, VulcanCounts counts, Violations violations) {
    this.design = design;
    this.counts = counts;
    this.violations = violations;
    lineShift = design.core().machine().lineShift();
    lineBytes = design.lineBytes();
    grainShift = design.grain().shift;
    eager = design.discard() == VulcanDesign.Discard.EAGER;
  }

  void addCore(AccessLog log) {
    Scvq queue = new Scvq(design, log, queues, counts);
    queues.add(queue);
    cores.add(new Core(queue, new VStates(design.stateTable(), lineShift)));
  }

  /** Tells whether the access needs a Metadata bus access. */
  boolean perform(Access access) {
    Core core = cores.get(access.core);
    core.queue.allocateBefore(access.performCycle);
    core.run(access.thread);
    boolean outOfOrderRead = access.isOvertaken() && core.lastUsedBus;
    boolean silent = !access.makesTransaction() && !outOfOrderRead && isAllowed(core, access);
    boolean metadataOnly = !silent && useBus(core, access);
    counts.outOfOrderReads += outOfOrderRead ? 1 : 0;
    core.lastUsedBus = !silent;
    return metadataOnly;
  }

  /** The same for an in-order core, whose SCVQ is empty whenever another core looks. */
  boolean performAlone(Access access) {
    queues.get(access.core).passAlone(access);
    return perform(access);
  }

  /**
   * Performs those of an in-order core's cache hits that stay off the bus, up to the first that may
   * not, and gives its index. They are counted in the core's latest access.
   */
  int performSilently(Access latest, int thread, AccessBatch batch, int from, int to) {
    Core core = cores.get(latest.core);
    if (eager || core.thread != thread) {
      return from;
    }
    int end = core.states.useAllowed(batch, from, to);
    latest.sequence += end - from;
    counts.sampleAlone(end - from);
    return end;
  }

  /** Sets a line's V-states, to prepare a sample. */
  void preload(int number, int thread, long line, long readable, long writable) {
    Core core = cores.get(number);
    core.run(thread);
    int slot = core.states.use(line, 0, 0);
    core.states.clear(slot);
    core.states.grant(slot, readable, false);
    core.states.grant(slot, writable, true);
  }

  void performed(Access access) {
    queues.get(access.core).performed(access);
  }

  private boolean isAllowed(Core core, Access access) {
    long line = access.address >>> lineShift;
    int offset = (int) access.address & (lineBytes - 1);
    if (offset + access.size() <= lineBytes) {
      long bytes = ByteMasks.of(offset, access.size());
      return core.states.allows(slot(core, line, access), bytes, access.isWrite());
    }
    for (int n = 0; n < lines(access); n++) {
      long bytes = bytesIn(line + n, access);
      if (!core.states.allows(slot(core, line + n, access), bytes, access.isWrite())) {
        return false;
      }
    }
    return true;
  }

  /**
   * Exchanges metadata and sets the V-states. Tells whether no transaction carried the exchange.
   */
  private boolean useBus(Core core, Access access) {
    boolean recorded = exchange(core, access);
    boolean write = access.isWrite();
    boolean carried = access.makesTransaction();
    for (int n = 0; n < lines(access); n++) {
      long line = (access.address >>> lineShift) + n;
      int slot = slot(core, line, access);
      long referenced = bytesIn(line, access);
      long granted = recorded ? referenced : 0;
      if (access.fetches() || (access.sharesTransaction() && core.states.isBlank(slot))) {
        carried = true;
        granted |= ~heldByOthers(core, line) & ByteMasks.of(0, lineBytes);
      }
      core.states.grant(slot, granted, write);
      for (int k = 0; k < cores.size(); k++) {
        Core other = cores.get(k);
        if (other != core && write) {
          other.states.invalidate(line);
        } else if (other != core) {
          other.states.share(line, granted | referenced);
        }
      }
    }
    return !carried;
  }

  /** Shows the access to the other SCVQs. Tells whether all its dependences are now recorded. */
  private boolean exchange(Core core, Access access) {
    int offset = (int) access.address & (WORD_BYTES - 1);
    int words = (offset + access.size() + WORD_BYTES - 1) >>> WORD_SHIFT;
    hashWords(access.address, words);
    boolean recorded = true;
    for (int k = 0; k < queues.size(); k++) {
      Scvq other = queues.get(k);
      if (other != core.queue && other.hasSources() && other.filter.mayHold(hashes, words) != 0) {
        recorded &= search(other, core.queue, access);
      }
    }
    return recorded;
  }

  /**
   * Finds the latest conflicting entries of another SCVQ, and invalidates what a write replaces.
   */
  private boolean search(Scvq other, Scvq own, Access access) {
    counts.searches++;
    boolean matched = false;
    int answered = Host.UNKNOWN;
    for (long sequence = other.tail() - 1; sequence >= other.head(); sequence--) {
      Access entry = other.log.at(sequence);
      if (entry.live == 0) {
        continue;
      }
      long shared = entry.live & AccessParts.shared(entry, access, grainShift);
      matched |= AccessParts.shared(entry, access, WORD_SHIFT) != 0;
      if (shared == 0 || !(entry.isWrite() || access.isWrite())) {
        continue;
      }
      if ((entry.bits & AccessBits.UNCHECKED) == 0 && entry.thread != answered) {
        if ((access.bits & AccessBits.UNCHECKED) != 0 || access.isStale()) {
          return false;
        }
        answered = entry.thread;
        depend(other, entry, own, access);
      }
      if (access.isWrite() && (access.bits & AccessBits.UNCHECKED) == 0) {
        other.invalidate(entry, shared);
      }
    }
    counts.uselessSearches += matched ? 0 : 1;
    return true;
  }

  /** The basic algorithm of section 4.1. */
  private void depend(Scvq from, Access source, Scvq to, Access destination) {
    found.set(source, destination).unseen = from.hasDropped(source);
    counts.dependences += found.unseen ? 0 : 1;
    Dependence opposite = from.forbidding(found);
    if (opposite != null) {
      violations.twoCoreCycle(opposite, found);
    }
    to.record(source, destination);
  }

  /** The bytes of a line whose words hit in another core's filter: the bus's control lines. */
  private long heldByOthers(Core core, long line) {
    int words = lineBytes / WORD_BYTES;
    hashWords(line << lineShift, words);
    int held = 0;
    for (int k = 0; k < queues.size(); k++) {
      Scvq other = queues.get(k);
      if (other != core.queue && other.hasSources()) {
        held |= other.filter.mayHold(hashes, words);
      }
    }
    long bytes = 0;
    for (; held != 0; held &= held - 1) {
      bytes |= ByteMasks.of(Integer.numberOfTrailingZeros(held) * WORD_BYTES, WORD_BYTES);
    }
    return bytes;
  }

  private void hashWords(long address, int words) {
    long first = address >>> WORD_SHIFT;
    hashes[0] = H3.of(first);
    for (int i = 1; i < words; i++) {
      hashes[i] = H3.of(first + i, first, hashes[0]);
    }
  }

  private int slot(Core core, long line, Access access) {
    return core.states.use(line, access.sequence, eager ? core.queue.head() : 0);
  }

  private int lines(Access access) {
    return ((((int) access.address & (lineBytes - 1)) + access.size() - 1) >>> lineShift) + 1;
  }

  /** The bytes of a line that the access touches, widened to whole grains. */
  private long bytesIn(long line, Access access) {
    long low = (1L << grainShift) - 1;
    long last = (access.address + access.size() - 1) | low;
    return ByteMasks.between(line << lineShift, lineBytes, access.address & ~low, last);
  }
}
