package dev.faultline.models.sharing;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cache lines that threads take from each other. Every thread has a cache without a size
 * limit, so a miss on a line that it once had is a coherence miss. The miss is false if the thread,
 * while it holds the new copy, uses no byte that another thread wrote since it lost the old one.
 *
 * <p>After "The Detection and Elimination of Useless Misses in Multiprocessors", ISCA 1993.
 */
public final class SharingProfile implements Watcher, WarmsUp {
  public static final Setting<Integer> LINE_BYTES =
      Setting.powerOfTwo("sharing.line", 64, 2, 64, "Bytes in a cache line, for false sharing");

  private final int lineBytes;
  private final int lineShift;
  private final PageTable<SharedPage> pages;
  private final @Nullable Sharer[] sharers;
  private final LineRecords records;
  private final PageTable.RangeVisitor<SharedPage> forgetter = this::forget;

  /** Closed cases, for use again: memory follows the open ones, not all threads times all lines. */
  private final ArrayDeque<Suspect> spareSuspects = new ArrayDeque<>();

  public SharingProfile(Settings settings, Host host) {
    lineBytes = settings.get(LINE_BYTES);
    lineShift = Integer.numberOfTrailingZeros(lineBytes);
    int pageShift = lineShift + SharedPage.SHIFT;
    pages = new PageTable<>(pageShift, address -> new SharedPage(address >>> pageShift));
    sharers = new Sharer[host.threadCount()];
    records = new LineRecords(host, lineShift);
  }

  /** The falsely shared lines and then the busiest truly shared ones, the costliest first. */
  public List<SharedLine> lines() {
    return records.results();
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    if (sharers.length == 1) {
      return;
    }
    Sharer sharer = sharers[thread.id()];
    if (sharer == null) {
      sharer = new Sharer(thread.id(), lineShift);
      sharers[thread.id()] = sharer;
    }

    for (int i = sharer.hits.skipHits(batch, from, to);
        i < to;
        i = sharer.hits.skipHits(batch, i + 1, to)) {
      perform(sharer, batch.address[i], batch.bits[i], batch.site[i]);
    }
  }

  @Override
  public void threadEnded(ThreadView thread) {
    retire(thread.id());
  }

  @Override
  public void forget(long address, long length) {
    pages.visit(address, length, forgetter);
  }

  @Override
  public void finish() {
    for (int thread = 0; thread < sharers.length; thread++) {
      retire(thread);
    }
    spareSuspects.clear();
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    records.restartCounts();
    pages.forEach(SharedPage::restartCounts);
  }

  /** It has no metrics, and says only where its results are cut short. */
  @Override
  public void measure(Measurements out) {
    records.addCaveats(out);
  }

  private void perform(Sharer sharer, long address, int bits, long site) {
    int size = AccessBits.size(bits);
    for (int done = 0; done < size; ) {
      long line = (address + done) >>> lineShift;
      int offset = (int) (address + done) & (lineBytes - 1);
      int length = Math.min(size - done, lineBytes - offset);
      long bytes = ByteMasks.of(offset, length);
      performOnLine(sharer.holdingOf(line, pages), line, bytes, AccessBits.isWrite(bits), site);
      done += length;
    }
  }

  private void performOnLine(Holding own, long line, long bytes, boolean write, long site) {
    long bit = 1L << line;
    SharedPage page = own.page;
    if ((own.lost & bit) != 0) {
      miss(own, line, bytes, write, site);
    } else if ((own.suspected & bit) != 0) {
      Suspect suspect = own.suspectOf(line);
      suspect.miss.use(bytes, write);
      if ((bytes & suspect.newBytes) != 0) {
        records.addTrueMiss(page, line);
        spareSuspects.push(own.release(line));
      }
    }
    if (write && (own.exclusive & bit) == 0) {
      take(own, line, site, ByteMasks.first(bytes));
    } else if ((page.exclusive & ~own.held & bit) != 0) {
      share(page, line);
    }
    own.held |= bit;
    if (write && (page.followed & bit) != 0) {
      page.written[SharedPage.index(line)] |= bytes;
    }
    if ((page.mapped & bit) == 0) {
      own.learnHits(line, -1, -1);
    } else {
      records.addAccess(own, line, bytes, write);
    }
  }

  private void miss(Holding own, long line, long bytes, boolean write, long site) {
    own.lost &= ~(1L << line);
    long newBytes = own.takeMissedWrites(line) | own.page.written[SharedPage.index(line)];
    if ((bytes & newBytes) != 0) {
      records.addTrueMiss(own.page, line);
      return;
    }
    Suspect suspect = spareSuspects.isEmpty() ? new Suspect() : spareSuspects.pop();
    own.suspect(line, suspect);
    suspect.missWrote = write;
    suspect.newBytes = newBytes;
    own.page.describeTaker(line, suspect.taker);
    suspect.miss.set(own.thread, site, ByteMasks.first(bytes));
    suspect.miss.use(bytes, write);
  }

  /** A write takes the line from all other threads. */
  private void take(Holding own, long line, long site, int offset) {
    long bit = 1L << line;
    SharedPage page = own.page;
    long anyLost = 0;
    for (int i = 0; i < page.holdings.size(); i++) {
      Holding other = page.holdings.get(i);
      if ((other.lost & bit) != 0) {
        other.addMissedWrites(line, page.written[SharedPage.index(line)]);
      } else if (other != own && (other.held & bit) != 0) {
        giveUp(other, bit);
        other.lost |= bit;
      }
      anyLost |= other.lost & bit;
    }
    own.exclusive |= bit;
    page.exclusive |= bit;
    page.followed &= ~bit;
    if (anyLost != 0) {
      page.follow(line, own.thread, site, offset);
    }
  }

  /** A read leaves the line's owner with a shared copy. */
  private void share(SharedPage page, long line) {
    long bit = 1L << line;
    page.exclusive &= ~bit;
    for (int i = 0; i < page.holdings.size(); i++) {
      page.holdings.get(i).weaken(page.holdings.get(i).exclusive & bit);
    }
  }

  /** Ends some copies, and with them the chance that their misses were true. */
  private void giveUp(Holding holding, long lines) {
    for (long rest = holding.suspected & lines; rest != 0; rest &= rest - 1) {
      long line = holding.page.lowest(rest);
      records.addFalseMiss(holding.page, line, holding.suspectOf(line));
      spareSuspects.push(holding.release(line));
    }
    holding.weaken(lines);
    holding.held &= ~lines;
  }

  private void retire(int thread) {
    Sharer sharer = sharers[thread];
    if (sharer != null) {
      sharer.holdings.sort(Comparator.comparingLong(holding -> holding.number));
      for (Holding holding : sharer.holdings) {
        giveUp(holding, holding.held);
        holding.page.holdings.remove(holding);
      }
      sharers[thread] = null;
    }
  }

  /** A line that begins a new life as a whole is one that nobody has had. */
  private boolean forget(SharedPage page, int from, int to) {
    int first = (from + lineBytes - 1) >>> lineShift;
    int end = to >>> lineShift;
    long lines = first < end ? ByteMasks.of(first, end - first) : 0;
    for (int i = 0; lines != 0 && i < page.holdings.size(); i++) {
      Holding holding = page.holdings.get(i);
      giveUp(holding, lines);
      for (long rest = holding.lost & lines; rest != 0; rest &= rest - 1) {
        holding.takeMissedWrites(page.lowest(rest));
      }
      holding.lost &= ~lines;
    }
    page.followed &= ~lines;
    // What happens in the next block at this address says nothing of the misses in the last.
    int firstTouched = from >>> lineShift;
    page.mapped &= ~ByteMasks.of(firstTouched, ((to - 1) >>> lineShift) + 1 - firstTouched);
    return true;
  }
}
