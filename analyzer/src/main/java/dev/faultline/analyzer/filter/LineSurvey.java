package dev.faultline.analyzer.filter;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.models.filter.AccessTotals;
import dev.faultline.models.filter.FilterNeeds;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.trace.address.RangeMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * Finds the contended lines of every stretch. Any core walks a stretch, and the results are taken
 * in one by one, each after those of the stretches that it follows.
 */
final class LineSurvey {
  /** A new life of up to this many bytes makes its pages. A longer one is mostly never touched. */
  private static final long SHORT_LIFE = 1 << 16;

  /** Memory that began a new life, and whether no stretch can tell that it came later. */
  private record Renewal(Stretch stretch, boolean unordered) {}

  private final PageTable<PageUses> pages = new PageTable<>(Lines.PAGE_SHIFT, this::newPage);
  private final RangeMap<Renewal> renewals = new RangeMap<>();
  private AccessTotals totals = AccessTotals.NONE;

  private LineSurvey() {}

  static Contention of(Plan plan, FilterNeeds needs, int jobs) {
    NativeBlocks blocks = new NativeBlocks(plan.blocks());
    List<Stretch> firsts = StretchCutter.cut(plan, needs.otherLockOrders());
    List<Stretch> all = new ArrayList<>();
    for (Stretch first : firsts) {
      for (Stretch stretch = first; stretch != null; stretch = stretch.next) {
        all.add(stretch);
      }
    }
    all.sort(Comparator.comparingLong(stretch -> stretch.sequence));
    findRivals(firsts, all);
    LineSurvey survey = new LineSurvey();
    new StretchWalks(plan, all, thread -> new FootprintWalk(plan, thread, blocks, needs.repeats()))
        .run(jobs, survey::takeIn);
    LongArrayList always = new LongArrayList();
    LongArrayList shared = new LongArrayList();
    LongArrayList partlyRenewed = new LongArrayList();
    survey.pages.forEach(
        page -> {
          page.finish();
          addUnlessEmpty(partlyRenewed, page.number, page.partlyRenewed);
          addUnlessEmpty(always, page.number, page.alwaysContended);
          addUnlessEmpty(
              shared, page.number, needs.otherLockOrders() ? page.shared() : page.takenBack());
        });
    return new Contention(
        blocks, firsts, always.toArray(), shared.toArray(), partlyRenewed.toArray(), survey.totals);
  }

  private static void findRivals(List<Stretch> firsts, List<Stretch> all) {
    for (Stretch first : firsts) {
      Deque<Stretch> unrivalled = new ArrayDeque<>();
      for (Stretch stretch = first; stretch != null; stretch = stretch.next) {
        unrivalled.push(stretch);
      }
      for (int i = all.size() - 1; i >= 0 && !unrivalled.isEmpty(); i--) {
        while (!unrivalled.isEmpty() && !all.get(i).follows(unrivalled.element())) {
          unrivalled.pop().lastRival = all.get(i).sequence;
        }
      }
    }
  }

  private static void addUnlessEmpty(LongArrayList byPage, long page, long lines) {
    if (lines != 0) {
      byPage.add(page, lines);
    }
  }

  private void takeIn(FootprintWalk.StretchUse use) {
    totals = totals.plus(use.totals());
    long[] used = use.used();
    for (int i = 0; i < used.length; i += 2) {
      PageUses page = pages.get(used[i] >>> 1 << Lines.PAGE_SHIFT);
      page.access(use.stretch(), used[i + 1], (used[i] & 1) != 0);
    }
    for (int i = 0; i < use.forgotten().length; i += 2) {
      forget(use.stretch(), use.forgotten()[i], use.forgotten()[i + 1]);
    }
  }

  /** A new life conflicts as a write does. */
  private void forget(Stretch stretch, long address, long length) {
    long end = address + length < address ? Long.MAX_VALUE : address + length;
    if (address < 0 || end <= address) {
      return;
    }
    for (long edge : new long[] {address, end}) {
      pages.get(edge).partlyRenewed |= edge % Lines.BYTES == 0 ? 0 : Lines.bit(edge);
    }
    for (long at = address; length <= SHORT_LIFE && at < end; at += Lines.PAGE_BYTES) {
      pages.get(at);
    }
    pages.visit(
        address,
        end - address,
        (page, from, to) -> {
          int first = from >>> Lines.SHIFT;
          page.forget(stretch, ByteMasks.of(first, ((to - 1) >>> Lines.SHIFT) - first + 1));
          return true;
        });
    if (length > SHORT_LIFE) {
      List<Renewal> earlier = renewals.put(address, end, new Renewal(stretch, false));
      if (earlier.stream().anyMatch(old -> old.unordered() || !stretch.follows(old.stretch()))) {
        renewals.put(address, end, new Renewal(stretch, true));
      }
    }
  }

  /** The pages at a range's edges are made at once, so a later one lies wholly in or out. */
  private PageUses newPage(long address) {
    PageUses page = new PageUses(address >>> Lines.PAGE_SHIFT);
    Renewal renewal = renewals.get(address);
    if (renewal != null) {
      page.forget(renewal.stretch(), -1);
      page.alwaysContended = renewal.unordered() ? -1 : 0;
    }
    return page;
  }
}
