package dev.faultline.analyzer.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Activity.Cause;
import dev.faultline.models.result.Analysis;
import java.util.List;
import org.junit.jupiter.api.Test;

class WaitLogTest {
  private static final String CONTENDED =
      """
      T0|insns(100)
      T0|fork(T1)
      T0|acq(m)|a.c:1
      T0|insns(1000)
      T0|rel(m)|a.c:2
      T1|insns(200)
      T1|acq(m)|a.c:3
      T1|insns(5000)
      T1|rel(m)|a.c:4
      T1|exit()
      T0|join(T1)|a.c:5
      """;

  @Test
  void aWaitHasItsCauseItsLineAndItsLength() {
    Activity activity = Replays.of(CONTENDED).analyze("hb").activity();
    assertThat(activity.waits())
        .extracting(Activity.Wait::cause, wait -> wait.location().line(), Activity.Wait::cycles)
        .containsExactly(tuple(Cause.JOIN, 5, 5000L), tuple(Cause.LOCK, 3, 800L));
    assertThat(activity.rows())
        .extracting(Activity.Row::start, Activity.Row::end)
        .containsExactly(tuple(0L, 6100L), tuple(100L, 6100L));
    List<Long> columns = activity.rows().get(1).waiting().get(Cause.LOCK);
    assertThat(columns.get((int) (700 / activity.columnCycles())))
        .isEqualTo(activity.columnCycles());
    assertThat(columns.get((int) (1200 / activity.columnCycles()))).isZero();
  }

  @Test
  void aColumnOfTheTimelineNamesItsWait() {
    Activity activity = Replays.of(CONTENDED).analyze("hb").activity();
    List<Integer> places = activity.rows().get(1).waitedAt().get(Cause.LOCK);
    int during = places.get((int) (700 / activity.columnCycles()));
    assertThat(activity.waits().get(during).location().line()).isEqualTo(3);
    assertThat(places.get((int) (1200 / activity.columnCycles()))).isEqualTo(Activity.Row.UNLISTED);
  }

  @Test
  void theSiteWithMostOfAColumnsTimeLeadsItAsColumnsGrow() {
    WaitLog log = new WaitLog(1);
    for (long at = 0; at < 1 << 20; at += 16) {
      log.waited(0, Cause.LOCK, at < 1 << 19 ? 7 : 8, at, at + 9);
      log.waited(0, Cause.LOCK, 9, at + 10, at + 15);
    }
    log.lived(0, 0, (1 << 20) - 1);
    List<Integer> sites =
        log.activity(List.of(), total -> (int) total.site).rows().get(0).waitedAt().get(Cause.LOCK);
    assertThat(sites.subList(0, sites.size() / 2)).containsOnly(7);
    assertThat(sites.subList(sites.size() / 2, sites.size())).containsOnly(8);
  }

  @Test
  void aWaitForAnAtomicVariableStandsAtItsAccess() {
    String trace = "T0|insns(500)\nT0|rmw(n)|a.c:1\nT1|w(x)|a.c:2\nT1|rmw(n)|a.c:3";
    assertThat(Replays.of(trace).analyze("hb").activity().waits())
        .extracting(Activity.Wait::cause, wait -> wait.location().line())
        .containsExactly(tuple(Cause.DATA, 3));
  }

  @Test
  void whatIsNotWaitingIsRunningAlsoOnSharedCores() {
    for (int cores = 0; cores < 2; cores++) {
      Analysis analysis = Replays.of(CONTENDED).set("cores", cores).analyze("hb");
      Activity activity = analysis.activity();
      long waited =
          activity.rows().stream()
              .flatMap(row -> row.waiting().values().stream())
              .flatMap(List::stream)
              .mapToLong(Long::longValue)
              .sum();
      assertThat(activity.threadCycles() - waited).isEqualTo(analysis.run().instructions());
    }
  }

  @Test
  void itsSizeIsBoundedAndNoCycleIsLost() {
    WaitLog log = new WaitLog(1000);
    for (long turn = 0; turn < 100_000; turn++) {
      log.waited((int) (turn % 1000), Cause.LOCK, 7, 1000 * turn, 1000 * turn + 10);
    }
    log.lived(0, 0, 100_000_000);
    List<Activity.Row> rows = log.activity(List.of(), total -> 0).rows();
    assertThat(rows).hasSize(WaitLog.MAX_ROWS);
    List<Long> columns = rows.get(5).waiting().get(Cause.LOCK);
    assertThat(columns).hasSizeBetween(64, 128);
    assertThat(columns.stream().mapToLong(Long::longValue).sum()).isEqualTo(1000);
    assertThat(log.totals()).singleElement().matches(total -> total.cycles == 1_000_000);
  }
}
