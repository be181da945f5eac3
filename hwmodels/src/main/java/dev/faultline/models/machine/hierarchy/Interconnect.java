package dev.faultline.models.machine.hierarchy;

import static dev.faultline.models.machine.cache.LineState.INVALID;

import dev.faultline.models.machine.cache.CoherenceEvent;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.Protocol;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.List;

/** Joins the cores: it serves one request at a time, and sends the protocol's messages. */
final class Interconnect {
  private static final int PAGE_SHIFT = 8;
  private static final int PAGE_LINES = 1 << PAGE_SHIFT;

  private final Machine machine;
  private final Protocol protocol;
  private final CoherenceListener listener;

  /**
   * For each line number, bit n is set when core n, n + 64 or so on has a copy. It only spares the
   * simulator from asking every core, and has no latency or traffic.
   */
  private final PageTable<long[]> holders = new PageTable<>(PAGE_SHIFT, a -> new long[PAGE_LINES]);

  private byte granted;

  final List<CoreCaches> cores = new ArrayList<>();
  final SharedLevel shared;
  final Requests inHand;
  final CoherenceTraffic traffic;

  long requests;
  long fetches;
  long remoteHits;

  Interconnect(Machine machine, CoherenceListener listener) {
    this.machine = machine;
    this.listener = listener;
    protocol = machine.protocol().table();
    inHand = new Requests(machine);
    traffic = new CoherenceTraffic(machine, inHand);
    shared = new SharedLevel(machine, listener, traffic);
  }

  /** Serves a core that has the line in too weak a state, and gives the latency. */
  int request(int core, long line, byte state, boolean write) {
    requests++;
    inHand.transactions++;
    traffic.requested(state == INVALID);
    long[] page = holders.get(line);
    long mask = page[index(line)];
    boolean othersHadIt = false;
    boolean supplied = false;
    for (long rest = mask; rest != 0; rest &= rest - 1) {
      for (int n = Long.numberOfTrailingZeros(rest); n < cores.size(); n += Long.SIZE) {
        byte theirs = n == core ? INVALID : cores.get(n).state(line);
        if (theirs != INVALID) {
          othersHadIt = true;
          supplied |= snoop(n, line, theirs, write);
        }
      }
    }
    page[index(line)] = (write ? 0 : mask) | 1L << core;
    CoherenceEvent load = othersHadIt ? CoherenceEvent.LOAD : CoherenceEvent.LOAD_ALONE;
    granted = protocol.next(state, write ? CoherenceEvent.STORE : load);
    if (state != INVALID) {
      return machine.upgradeLatency();
    }
    fetches++;
    inHand.fetches++;
    if (supplied) {
      remoteHits++;
      traffic.supplied();
      listener.fetched(core, line, LineSource.OTHER_CORE);
      return machine.supplyLatency();
    }
    long readsBefore = shared.memoryReads;
    int latency = shared.read(line);
    boolean hit = shared.memoryReads == readsBefore;
    listener.fetched(core, line, hit ? LineSource.SHARED_CACHE : LineSource.MEMORY);
    return withInvalidations(latency, write && othersHadIt);
  }

  /** Takes the right to write the line from every core but one. */
  void downgradeOthers(int core, long line) {
    for (long rest = holders.get(line)[index(line)]; rest != 0; rest &= rest - 1) {
      for (int n = Long.numberOfTrailingZeros(rest); n < cores.size(); n += Long.SIZE) {
        byte theirs = n == core ? INVALID : cores.get(n).state(line);
        if (LineState.isWritable(theirs)) {
          snoop(n, line, theirs, false);
        }
      }
    }
  }

  /** The state that the last request won. */
  byte granted() {
    return granted;
  }

  /** The core has installed what it asked for. */
  void completed(int core, long line, byte before, boolean write) {
    Transaction forWrite = before == INVALID ? Transaction.READ_EXCLUSIVE : Transaction.UPGRADE;
    listener.transaction(core, line, write ? forWrite : Transaction.READ);
  }

  /** What {@link #request} would give. */
  int latencyOf(int core, long line, byte state, boolean write) {
    if (state != INVALID) {
      return machine.upgradeLatency();
    }
    boolean othersHaveIt = false;
    for (long rest = holders.get(line)[index(line)]; rest != 0; rest &= rest - 1) {
      for (int n = Long.numberOfTrailingZeros(rest); n < cores.size(); n += Long.SIZE) {
        byte theirs = n == core ? INVALID : cores.get(n).state(line);
        if (protocol.does(theirs, seenByOthers(write), Protocol.SUPPLY)) {
          return machine.supplyLatency();
        }
        othersHaveIt |= theirs != INVALID;
      }
    }
    return withInvalidations(shared.latencyOf(line), write && othersHaveIt);
  }

  /** The core no longer has the line. */
  void evict(int core, long line, byte state) {
    traffic.evicted();
    boolean dirty = protocol.does(state, CoherenceEvent.EVICT, Protocol.WRITE_BACK);
    if (dirty) {
      inHand.dirtyEvictions++;
      writeBack(line);
    }
    if (!heldUnderSameBit(core, line)) {
      holders.get(line)[index(line)] &= ~(1L << core);
    }
    listener.evicted(core, line, dirty);
  }

  void restartCounts() {
    requests = 0;
    fetches = 0;
    remoteHits = 0;
    inHand.restartCounts();
    shared.memoryReads = 0;
    shared.memoryWrites = 0;
    cores.forEach(CoreCaches::restartCounts);
  }

  /** Shows a request to a core that has the line, and tells whether it supplies the data. */
  private boolean snoop(int core, long line, byte state, boolean write) {
    CoherenceEvent event = seenByOthers(write);
    byte next = protocol.next(state, event);
    if (next != state) {
      cores.get(core).snoop(line, next);
    }
    if (protocol.does(state, event, Protocol.WRITE_BACK)) {
      writeBack(line);
    }
    boolean supplies = protocol.does(state, event, Protocol.SUPPLY);
    if (next == INVALID) {
      inHand.contended = true;
      traffic.invalidated(supplies);
      listener.invalidated(core, line);
    } else if (LineState.isWritable(state)) {
      inHand.contended = true;
      if (state == LineState.EXCLUSIVE) {
        traffic.downgradedClean();
      }
      listener.downgraded(core, line);
    }
    return supplies;
  }

  private boolean heldUnderSameBit(int core, long line) {
    for (int n = core % Long.SIZE; n < cores.size(); n += Long.SIZE) {
      if (n != core && cores.get(n).state(line) != INVALID) {
        return true;
      }
    }
    return false;
  }

  private void writeBack(long line) {
    traffic.wroteBack();
    shared.write(line);
  }

  private int withInvalidations(int fetchLatency, boolean invalidates) {
    return invalidates ? machine.withInvalidations(fetchLatency) : fetchLatency;
  }

  private static CoherenceEvent seenByOthers(boolean write) {
    return write ? CoherenceEvent.OTHER_STORE : CoherenceEvent.OTHER_LOAD;
  }

  private static int index(long line) {
    return (int) line & (PAGE_LINES - 1);
  }
}
