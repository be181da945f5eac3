package dev.faultline.models.sharing;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.Footprint;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cache lines that threads take from each other. Every thread has a cache without a size
 * limit, so all misses but the first are coherence misses.
 *
 * <p>A miss counts when it takes the line from a thread whose active region has used it in a
 * conflicting way. It is true sharing if they have bytes in common, and false sharing if not. An
 * atomic write has no region, so it lingers until another thread writes the line.
 */
public final class SharingProfile implements Watcher {
  public static final Setting<Integer> LINE_BYTES =
      Setting.powerOfTwo("sharing.line", 64, 2, 64, "Bytes in a cache line, for false sharing");

  private final Host host;
  private final int lineBytes;
  private final int lineShift;
  private final PageTable<SharedPage> pages;
  private final Footprint.Pool footprints = new Footprint.Pool(Sharer.WORDS);
  private final @Nullable Sharer[] sharers;
  private final LineRecords records = new LineRecords();
  private final PageTable.RangeVisitor<SharedPage> forgetter = this::forget;

  private final Touch later = new Touch();
  private final Touch earlier = new Touch();

  public SharingProfile(Settings settings, Host host) {
    this.host = host;
    lineBytes = settings.get(LINE_BYTES);
    lineShift = Integer.numberOfTrailingZeros(lineBytes);
    int pageShift = lineShift + Footprint.SHEET_SHIFT;
    pages = new PageTable<>(pageShift, address -> new SharedPage(address >>> pageShift));
    sharers = new Sharer[host.threadCount()];
  }

  /** The falsely shared lines and then the busiest truly shared ones, the costliest first. */
  public List<SharedLine> lines() {
    return records.results(host);
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    if (sharers.length == 1) {
      return;
    }
    Sharer sharer = sharers[thread.id()];
    if (sharer == null) {
      sharer = new Sharer(thread.id(), lineShift, footprints.take());
      sharers[thread.id()] = sharer;
    }
    for (int i = sharer.performHits(batch, from, to);
        i < to;
        i = sharer.performHits(batch, i + 1, to)) {
      perform(sharer, batch.address[i], batch.bits[i], batch.site[i]);
    }
  }

  @Override
  public void endRegion(ThreadView thread) {
    endRegion(sharers[thread.id()]);
  }

  @Override
  public void threadEnded(ThreadView thread) {
    Sharer sharer = sharers[thread.id()];
    if (sharer != null) {
      for (var holding : sharer.holdingsByPage.values()) {
        holding.value.page.holdings.remove(holding.value);
      }
      footprints.giveBack(sharer.footprint);
      sharers[thread.id()] = null;
    }
  }

  @Override
  public void forget(long address, long length) {
    pages.visit(address, length, forgetter);
  }

  @Override
  public void finish() {
    for (Sharer sharer : sharers) {
      endRegion(sharer);
    }
  }

  /** It has no metrics, and says only where its results are cut short. */
  @Override
  public void measure(Measurements out) {
    records.addCaveats(out);
  }

  private void perform(Sharer sharer, long address, int bits, long site) {
    int size = AccessBits.size(bits);
    boolean write = AccessBits.isWrite(bits);
    boolean atomic = !AccessBits.isData(bits);
    for (int done = 0; done < size; ) {
      long line = (address + done) >>> lineShift;
      int offset = (int) (address + done) & (lineBytes - 1);
      int length = Math.min(size - done, lineBytes - offset);
      long bytes = ByteMasks.of(offset, length);
      SharedPage page = pages.get(address + done);
      Holding own = sharer.holdingIn(page);
      if (((write ? own.writable : own.readable) >>> line & 1) == 0) {
        own.used |= 1L << line;
        later.set(sharer.id, site, offset, write ? 0 : bytes, write ? bytes : 0, atomic);
        if (write) {
          writeMiss(own, line);
        } else {
          readMiss(own, line);
        }
      }
      if (!atomic) {
        sharer.note(line, write, offset, length, site);
      } else if (write) {
        page.linger(line, bytes, site, offset);
      }
      done += length;
    }
  }

  private void readMiss(Holding own, long line) {
    long bit = 1L << line;
    SharedPage page = own.page;
    own.readable |= bit;
    for (int i = 0; (page.written & bit) != 0 && i < page.holdings.size(); i++) {
      Holding owner = page.holdings.get(i);
      if ((owner.owned & bit) != 0) {
        owner.writable &= ~bit;
        owner.sharer.lose(line, true);
        if (describeWrite(owner, line)) {
          long written = owner.sharer.bytes(line, true) | page.lingeringBytes(line);
          count(line, ExceptionKind.RAW, (written & later.bytes()) != 0);
        }
        return;
      }
    }
  }

  private void writeMiss(Holding own, long line) {
    long bit = 1L << line;
    SharedPage page = own.page;
    ExceptionKind kind = null;
    long used = 0;
    for (int i = 0; i < page.holdings.size(); i++) {
      Holding other = page.holdings.get(i);
      if (other == own || (other.readable & bit) == 0) {
        continue;
      }
      Sharer loser = other.sharer;
      used |= loser.bytes(line, false) | loser.bytes(line, true);
      if ((other.owned & bit) != 0 && describeWrite(other, line)) {
        used |= page.lingeringBytes(line);
        kind = ExceptionKind.WAW;
      } else if (kind == null && loser.describe(line, false, earlier)) {
        kind = ExceptionKind.WAR;
      }
      other.readable &= ~bit;
      other.writable &= ~bit;
      other.owned &= ~bit;
      loser.lose(line, false);
      loser.lose(line, true);
    }
    if (kind != null) {
      count(line, kind, (used & later.bytes()) != 0);
    }
    page.lingering &= own.owned | ~bit;
    page.written |= bit;
    own.readable |= bit;
    own.writable |= bit;
    own.owned |= bit;
  }

  /** Prefers the write whose bytes the later access wants, and then the active region's. */
  private boolean describeWrite(Holding owner, long line) {
    boolean wantsAtomic = (owner.page.lingeringBytes(line) & later.bytes()) != 0;
    return (!wantsAtomic && owner.sharer.describe(line, true, earlier))
        || owner.page.describeLingering(line, owner.sharer.id, earlier);
  }

  private void count(long line, ExceptionKind kind, boolean sameBytes) {
    LineRecord record = records.get(line << lineShift);
    record.add(kind, later, earlier, sameBytes, host);
    contest(record, later);
    contest(record, earlier);
  }

  private void contest(LineRecord record, Touch touch) {
    Sharer sharer = Objects.requireNonNull(sharers[touch.thread]);
    if (sharer.contested.size() < LineRecords.MAX_LINES && record.isFirstMissOf(sharer)) {
      sharer.contested.add(record);
    }
  }

  private static void endRegion(@Nullable Sharer sharer) {
    if (sharer != null) {
      sharer.endRegion();
    }
  }

  private boolean forget(SharedPage page, int from, int to) {
    int first = from >>> lineShift;
    long lines = ByteMasks.of(first, ((to - 1) >>> lineShift) - first + 1);
    page.lingering &= ~lines;
    for (int i = 0; i < page.holdings.size(); i++) {
      Holding holding = page.holdings.get(i);
      for (long rest = lines & holding.used; rest != 0; rest &= rest - 1) {
        long index = Long.numberOfTrailingZeros(rest);
        long bytes = ByteMasks.between(index << lineShift, lineBytes, from, to - 1);
        holding.sharer.forget(page.number << Footprint.SHEET_SHIFT | index, bytes);
      }
    }
    return true;
  }
}
