package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.hierarchy.CoherenceListener;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.LineSource;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MessageClass;
import dev.faultline.models.machine.hierarchy.Transaction;
import dev.faultline.models.metadata.region.RegionPage;
import dev.faultline.models.metadata.region.RegionTable;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.List;

/**
 * What access bits cost on a timed hierarchy, in cycles and messages, as "Rethinking Support for
 * Region Conflict Exceptions" (IPDPS 2019) prices them. It follows which lines have bits, and
 * decides no exception.
 */
final class BitCosts implements CoherenceListener {
  private static final int CONTROL_BYTES = Hierarchy.HEADER_BYTES;
  private static final int TAG_BYTES = 6;
  private static final int NOBODY = -1;

  final Hierarchy hierarchy;
  final RegionTable<LinesWithBits> table;
  final AccessInformationMemory aim;

  private final MessageClass readReplies;
  private final MessageClass acknowledgements;
  private final MessageClass endsOfRegions;
  private final MessageClass spills;
  private final MessageClass lookUps;

  private final Settings settings;
  private final Machine machine;
  private final int vectorBytes;

  /** The thread whose bits each core's caches hold. */
  private int[] residents = new int[0];

  private int delay;

  BitCosts(Machine machine, int aimEntries, Settings settings) {
    this.settings = settings;
    this.machine = machine;
    vectorBytes = machine.lineBytes() / Byte.SIZE;
    hierarchy = new Hierarchy(machine, this);
    readReplies =
        hierarchy.newMessageClass("read_reply_bits", "Write bits in replies to read misses");
    acknowledgements =
        hierarchy.newMessageClass(
            "invalidation_ack_bits", "Read and write bits in replies to write misses");
    endsOfRegions =
        hierarchy.newMessageClass(
            "end_of_region", "End-of-region messages and their acknowledgements");
    spills =
        hierarchy.newMessageClass(
            "eviction_bits", "Local bits that leave a core with evicted lines");
    lookUps =
        hierarchy.newMessageClass("table_lookup_bits", "Bits that misses bring back from memory");
    table = new RegionTable<>(machine.lineShift(), () -> new LinesWithBits(machine.lineBytes()));
    aim = new AccessInformationMemory(aimEntries, hierarchy, this::entryBytes);
  }

  int cores() {
    return CommonMachine.cores(settings, residents.length);
  }

  int entryBytes() {
    return AccessInformationMemory.entryBytes(cores(), machine.lineBytes());
  }

  /** The cycles that bits have added to misses since the last call. */
  int takeDelay() {
    int cycles = delay;
    delay = 0;
    return cycles;
  }

  /** A data access leaves bits in the cached line. */
  void noteBits(int thread, long line, int bits) {
    if (AccessBits.isData(bits)) {
      LinesWithBits page = table.get(thread, line);
      long bit = RegionPage.bit(line);
      long written = AccessBits.isWrite(bits) ? bit : 0;
      page.cached |= bit;
      page.read |= bit ^ written;
      page.written |= written;
    }
  }

  /** Gives a core to a thread. The lines that have the last one's bits are evicted. */
  void run(int core, int thread) {
    if (core >= residents.length) {
      int known = residents.length;
      residents = Arrays.copyOf(residents, core + 1);
      Arrays.fill(residents, known, core + 1, NOBODY);
    }
    if (residents[core] != thread && residents[core] != NOBODY) {
      for (LinesWithBits page : table.pagesOf(residents[core])) {
        for (long rest = page.cached; rest != 0; rest &= rest - 1) {
          spill(page, page.lowest(rest));
          hierarchy.core(core).evict(page.lowest(rest));
        }
      }
    }
    residents[core] = thread;
  }

  /** Sends the end-of-region message to all other cores, and gives its cycles. */
  int endRegion(int core, int thread) {
    List<LinesWithBits> pages = table.pagesOf(thread);
    if (pages.isEmpty()) {
      return 0;
    }
    for (int i = 0; i < pages.size(); i++) {
      LinesWithBits page = pages.get(i);
      endsOfRegions.extend(Long.bitCount(page.supplied) * (TAG_BYTES + 2L * vectorBytes));
      for (long rest = page.supplied & page.read; rest != 0; rest &= rest - 1) {
        hierarchy.downgradeOthers(core, page.lowest(rest));
      }
    }
    endsOfRegions.send(1 + machine.emptyAnswers(cores()), CONTROL_BYTES);
    table.endRegion(thread);
    return machine.remoteLatency();
  }

  void threadEnded(int core, int thread) {
    table.threadEnded(thread);
    if (core < residents.length && residents[core] == thread) {
      residents[core] = NOBODY;
    }
  }

  @Override
  public void fetched(int core, long line, LineSource source) {
    if (source == LineSource.MEMORY) {
      int saved = regionsThatSaved(line);
      if (saved > 0) {
        lookUps.send(2L * vectorBytes * saved);
        aim.store(line);
      }
    } else if (aim.readsMemory(line)) {
      lookUps.send(CONTROL_BYTES);
      lookUps.send(2L * vectorBytes * regionsThatSaved(line));
      Level shared = machine.shared();
      delay += Math.max(0, machine.memoryLatency() - (shared == null ? 0 : shared.latency()));
    }
  }

  @Override
  public void transaction(int core, long line, Transaction kind) {
    long bit = RegionPage.bit(line);
    for (LinesWithBits page = table.first(line); page != null; page = page.next()) {
      long wanted = kind == Transaction.READ ? page.written : page.lines();
      if (page.thread() == residents[core] || (wanted & bit) == 0) {
        continue;
      }
      page.supplied |= bit;
      if ((page.cached & bit) != 0 && kind == Transaction.READ) {
        readReplies.send(vectorBytes);
      } else if ((page.cached & bit) != 0) {
        acknowledgements.send(((page.read & page.written & bit) != 0 ? 2L : 1L) * vectorBytes);
      }
    }
  }

  @Override
  public void evicted(int core, long line, boolean dirty) {
    LinesWithBits page = table.find(residents[core], line);
    if (page != null && (page.cached & RegionPage.bit(line)) != 0) {
      spill(page, line);
    }
  }

  @Override
  public void leftSharedCache(long line) {
    aim.drop(line);
  }

  private void spill(LinesWithBits page, long line) {
    page.cached &= ~RegionPage.bit(line);
    page.saved |= RegionPage.bit(line);
    spills.send(CONTROL_BYTES + 2L * vectorBytes);
    aim.store(line);
  }

  private int regionsThatSaved(long line) {
    int regions = 0;
    for (LinesWithBits page = table.first(line); page != null; page = page.next()) {
      regions += (page.saved & RegionPage.bit(line)) != 0 ? 1 : 0;
    }
    return regions;
  }
}
