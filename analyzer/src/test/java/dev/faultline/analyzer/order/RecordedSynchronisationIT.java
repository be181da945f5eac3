package dev.faultline.analyzer.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.analysis.Dump;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.analyzer.replay.EventLog;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The synchronisation layer and the findings' details, on recorded programs. */
class RecordedSynchronisationIT {
  private static final String HEAD =
      """
      #include <pthread.h>
      #include <stdlib.h>
      #include <unistd.h>
      #define CALLED __attribute__((noinline, noclone))
      #define BOTH(f, g, arg) pthread_t a, b; pthread_create(&a, 0, f, arg); \\
        pthread_create(&b, 0, g, arg); pthread_join(a, 0); pthread_join(b, 0)
      """;

  @TempDir Path folder;

  private Trace record(String name, String body, String flag, String... options) {
    Workbench bench = new Workbench(folder);
    Path program =
        bench.build(name, body, flag, "-include", bench.write("head.h", HEAD).toString());
    bench.faultline("record", "-o", "t", List.of(options), "--", program).expectSuccess();
    return TraceStore.open(bench.path("t"));
  }

  private static Set<String> variables(List<Finding> findings) {
    return findings.stream().map(f -> f.variable().label()).collect(Collectors.toSet());
  }

  private static Set<Integer> lines(List<Finding> findings) {
    return findings.stream()
        .flatMap(f -> List.of(f.access(), f.other()).stream())
        .map(site -> site.location().line())
        .collect(Collectors.toSet());
  }

  private static List<String> functions(AccessSite site) {
    return site.stack().stream().map(SourceFrame::function).toList();
  }

  @Test
  void libraryCodeThatMostlyKeepsToItsOwnDataIsCheckedOnTheProgramsData() {
    String body =
        """
        struct drand48_data mine; volatile double sink;
        void *draw(void *arg) { double value; drand48_r(&mine, &value); return arg; }
        int main(void) {
          for (int i = 0; i < 20000; i++) sink = drand48();
          BOTH(draw, draw, 0);
        }
        """;
    try (Trace trace = record("draw.c", body, "-O2")) {
      for (int analysis = 0; analysis < 2; analysis++) {
        List<Finding> races = Replays.of(trace).plans(folder.resolve("plans")).run("hb").findings();
        assertThat(variables(races)).isNotEmpty().allMatch(name -> name.startsWith("mine"));
      }
      try (Plan plan =
          Planner.plan(trace.processes().get(0), name -> false, 1, null, Control.none())) {
        assertThat(count(plan.steps().get(0))).as("no step for each draw").isLessThan(20_000);
      }
    }
  }

  @Test
  void theMathematicsLibraryIsCheckedWhereItWritesItsResults() {
    String body =
        """
        void sincos(double, double *, double *);
        void (*volatile both)(double, double *, double *) = sincos;
        double sine;
        void *turn(void *arg) { double cosine; both(1, &sine, &cosine); return arg; }
        int main(void) { BOTH(turn, turn, 0); }
        """;
    try (Trace trace = record("turn.c", body, "-lm")) {
      assertThat(variables(Replays.of(trace).run("hb").findings())).containsExactly("sine");
    }
  }

  @Test
  void aLongMemsetIsNotRecordedAByteAtATime() {
    String body =
        """
        void *memset(void *, int, unsigned long);
        void *(*volatile fill)(void *, int, unsigned long) = memset;
        char bytes[1 << 16];
        int main(void) { for (int i = 0; i < 64; i++) fill(bytes, i, sizeof bytes); }
        """;
    try (Trace trace = record("fill.c", body, "-O2")) {
      assertThat(trace.processes().get(0).summary().accesses()).isBetween(1L << 16, 1L << 20);
    }
  }

  @Test
  void aSpinWaitEndsAfterItsStoreAndItsLengthLeavesNoMark() {
    String body =
        """
        volatile int ready; volatile short before, after;
        void *await(void *arg) { while (!ready) {} after = 1; return arg; }
        void *publish(void *arg) {
          usleep(100000);
          for (volatile int i = 0; i < 5000; i++) {}
          before = 1; ready = 1; return arg;
        }
        int main(void) { BOTH(await, publish, 0); }
        """;
    try (Trace trace = record("spin.c", body, "-O2")) {
      assertThat(trace.processes().get(0).summary().accesses()).isGreaterThan(200_000);
      EventLog log = new EventLog();
      Replays.of(trace).observe(host -> log);
      assertThat(log.accesses().stream().filter(access -> access.startsWith("1 ")))
          .hasSizeLessThan(2000);
      assertThat(log.accesses().stream().filter(access -> access.matches("[12] w .*/2")))
          .map(access -> access.charAt(0))
          .containsExactly('2', '1');
      assertThat(Replays.of(trace).run("ce").findings())
          .isNotEmpty()
          .allSatisfy(f -> assertThat(f.variable().name()).isEqualTo("ready"))
          .allSatisfy(f -> assertThat(f.notes()).anyMatch(note -> note.contains("hand-made flag")));
    }
  }

  @Test
  void aTryLockLoopLeavesNoMarkAndStillOrders() {
    String body =
        """
        pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; volatile long guarded, tries;
        void *idle(void *arg) {
          while (pthread_mutex_trylock(&lock)) {}
          guarded++; pthread_mutex_unlock(&lock); return arg;
        }
        void *busy(void *arg) {
          while (pthread_mutex_trylock(&lock)) tries++;
          guarded++; pthread_mutex_unlock(&lock); return arg;
        }
        int main(void) {
          pthread_t a, b; pthread_mutex_lock(&lock);
          pthread_create(&a, 0, idle, 0); pthread_create(&b, 0, busy, 0);
          while (tries < 5000) usleep(1000);
          guarded++; pthread_mutex_unlock(&lock); pthread_join(a, 0); pthread_join(b, 0);
        }
        """;
    try (Trace trace = record("try.c", body, "-O2")) {
      EventLog log = new EventLog();
      Replays.of(trace).observe(host -> log);
      assertThat(log.accesses().stream().filter(access -> access.startsWith("1 ")))
          .hasSizeLessThan(2000);
      assertThat(log.accesses().stream().filter(access -> access.startsWith("2 w ")))
          .hasSizeGreaterThan(5000);
      assertThat(variables(Replays.of(trace).run("hb").findings())).containsExactly("tries");
    }
  }

  @Test
  void findingsNameBothStacksAndTheVariableAndSoDoesADumpsReplay() {
    String body =
        """
        namespace app {
        struct Stats { long first; volatile long second; } stats;
        struct Shared { volatile long *heap; volatile long local; };
        static inline __attribute__((always_inline)) void bump(volatile long &x) { x = 1; }
        CALLED void touch(Shared *s) { bump(stats.second); bump(s->heap[2]); bump(s->local); }
        void *left(void *arg) { touch((Shared *)arg); return 0; }
        void *right(void *arg) { touch((Shared *)arg); return 0; }
        }
        int main() {
          app::Shared shared{new long[4], 0};
          BOTH(app::left, app::right, &shared);
        }
        """;
    try (Trace trace = record("names.cpp", body, "-O1")) {
      List<Finding> findings = Replays.of(trace).run("hb").findings();
      assertThat(variables(findings))
          .containsExactlyInAnyOrder(
              "app::stats+8", "heap block from names.cpp:10+16", "stack of thread 0");
      for (Finding finding : findings) {
        assertThat(List.of(finding.access(), finding.other()))
            .map(site -> functions(site).subList(0, 3))
            .containsExactlyInAnyOrder(
                List.of("app::bump", "app::touch", "app::left"),
                List.of("app::bump", "app::touch", "app::right"));
        assertThat(finding.access().code()).anyMatch(line -> line.text().startsWith("mov"));
        assertThat(finding.variable().allocation().isEmpty())
            .isEqualTo(finding.variable().kind() != Variable.Kind.HEAP);
      }
      StringWriter dump = new StringWriter();
      Dump.write(trace, 0, dump);
      List<Finding> replayed = Replays.of(dump.toString()).recorded().run("hb").findings();
      assertThat(lines(replayed)).isEqualTo(lines(findings)).containsExactly(4);
      assertThat(replayed.stream().mapToLong(Finding::count).sum()).isEqualTo(3);
    }
  }

  @Test
  void withoutDebugInformationAnAtomicFlagIsReportedWithANoteUntilItIsDeclared() {
    String body =
        """
        _Atomic int ready; long payload, seen;
        void *await(void *arg) { while (!ready) {} seen = payload; return arg; }
        void *publish(void *arg) {
          payload = 1; __atomic_store_n(&ready, 1, __ATOMIC_RELEASE); return arg;
        }
        int main(void) { BOTH(await, publish, 0); }
        """;
    try (Trace trace = record("bare.c", body, "-g0")) {
      assertThat(Replays.of(trace).run("hb").findings())
          .isNotEmpty()
          .allSatisfy(f -> assertThat(f.notes()).anyMatch(n -> n.contains("no debug information")));
      Analysis declared = Replays.of(trace).rules("atomic ready").analyze("hb");
      assertThat(declared.raisedAnything()).isFalse();
      assertThat(declared.synchronisation()).anyMatch(a -> a.evidence().contains("rules file"));
    }
  }

  @Test
  void aDeclaredLockOrdersAndADeclaredAllocatorDoesNot() {
    String body =
        """
        volatile int wants[2], turn; volatile long total, loose; __thread int me; int next;
        CALLED void enter(void) { wants[me] = 1; turn = !me; while (wants[!me] && turn != me) {} }
        CALLED void leave(void) { wants[me] = 0; }
        pthread_mutex_t pool = PTHREAD_MUTEX_INITIALIZER; long block;
        CALLED void *take(size_t size) { pthread_mutex_lock(&pool); return &block; }
        CALLED void give(void *p) { pthread_mutex_unlock(&pool); }
        void *early(void *arg) {
          me = 0; enter(); total++; leave();
          volatile long *p = take(8); *p = 1; loose = 1; give((void *)p); return arg;
        }
        void *late(void *arg) {
          me = 1; enter(); total++; leave();
          volatile long *p = take(8); *p = 2; loose = 2; give((void *)p); return arg;
        }
        int main(void) { BOTH(early, late, 0); }
        """;
    String rules = "lock enter 0\nunlock leave 0\nallocator take\ndeallocator give\n";
    new Workbench(folder).write("rules", rules);
    try (Trace trace = record("own.c", body, "-O0", "--rules", "rules")) {
      Analysis analysis = Replays.of(trace).rules(rules).analyze("hb");
      assertThat(variables(analysis.schemes().get(0).findings())).containsExactly("loose");
      assertThat(analysis.unusedRules()).isEmpty();
    }
  }

  @Test
  void noRaceIsPredictedAcrossACriticalSectionThatIsNotAllRecorded() {
    String body =
        """
        pthread_mutex_t m; volatile long data[3], ready[3], got;
        CALLED void work(int i, int lock, int publish) {
          data[i]++;
          if (lock) pthread_mutex_lock(&m);
          if (publish) { ready[i] = 1; pthread_mutex_unlock(&m); } }
        void *giver(void *arg) { long i = (long) arg;
          work(i, i > 0, i == 2);
          if (i == 0) pthread_mutex_lock(&m);
          if (i < 2) { ready[i] = 1; pthread_mutex_unlock(&m); }
          return arg; }
        void *taker(void *arg) { long i = (long) arg;
          for (got = 0; !got; usleep(1000)) {
            pthread_mutex_lock(&m); got = ready[i]; pthread_mutex_unlock(&m); }
          work(i, 0, 0); return arg; }
        int main(void) { for (long i = 0; i < 3; i++) { BOTH(giver, taker, (void *) i); } }
        """;
    try (Trace trace = record("gaps.c", body, "-O1", "--roi", "work")) {
      assertThat(Replays.of(trace).run("wcp").findings()).isEmpty();
      assertThat(Replays.metric(Replays.of(trace).run("wcp"), "checked_accesses")).isPositive();
    }
  }

  @Test
  void aRegionOfInterestKeepsTheOrderThatLiesOutsideIt() {
    String body =
        """
        pthread_barrier_t gate; volatile long handed, racy, outside;
        CALLED void work(volatile long *target) { *target = 1; racy = 1; }
        CALLED void also(volatile long *target) { work(target); }
        void *first(void *arg) { work(&handed); pthread_barrier_wait(&gate); racy = 0;
          pthread_barrier_wait(&gate); outside = 1; return arg; }
        void *second(void *arg) { pthread_barrier_wait(&gate); pthread_barrier_wait(&gate);
          outside = 2; return arg; }
        void *third(void *arg) { work(&handed); return arg; }
        void *fourth(void *arg) { volatile long own; also(&own); return arg; }
        int main(void) {
          pthread_barrier_init(&gate, 0, 2);
          { BOTH(first, second, 0); }
          { BOTH(third, fourth, 0); }
        }
        """;
    try (Trace trace = record("roi.c", body, "-O1", "--roi", "work")) {
      assertThat(variables(Replays.of(trace).run("hb").findings())).containsExactly("racy");
    }
  }

  private static long count(StepStream steps) {
    long count = 0;
    for (var reader = steps.reader(); reader.position != StepStream.Reader.END; reader.next()) {
      count++;
    }
    return count;
  }
}
