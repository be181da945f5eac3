package dev.faultline.analyzer.order;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Libraries without debug information, loads that a compiler has added, and declared order. */
class OptimisedAndBareCodeIT {
  private static final Path HELPERS = Workbench.ROOT.resolve("sample-traces/verdicts");

  private static final String LIBRARY =
      """
      #include <stdatomic.h>
      #include <stdlib.h>
      static atomic_int posted;
      static long calls, opened;
      void post(void) { atomic_store_explicit(&posted, 1, memory_order_release); }
      int is_posted(void) { return atomic_load_explicit(&posted, memory_order_acquire); }
      void put(long *slot) { *slot = 1; }
      long get(long *slot) { return *slot; }
      long count_call(void) { return ++calls; }
      void use(void) { opened = 1; }
      __attribute__((destructor)) static void unload(void) { if (opened > 1) abort(); }
      """;

  private Workbench bench;

  @BeforeEach
  void open(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @Test
  void aBareLibrarysFlagOrdersThreadsAndItsRacesAreStillFound() {
    bench
        .run("gcc", "-O1", "-shared", "-fPIC", bench.write("bare.c", LIBRARY), "-o", "libbare.so")
        .expectSuccess();
    build(
        """
        void post(void), put(long *); int is_posted(void); long get(long *), count_call(void);
        long letter, slot, *doomed;
        void *send(void *arg) {
          letter = 1; post(); put(&slot); count_call(); get(doomed); pass_milestone(); return arg; }
        void *receive(void *arg) {
          await_milestones(1); REQUIRE(is_posted() && letter); get(&slot); count_call();
          free(doomed); return arg; }
        int main(void) { doomed = calloc(1, 8); return run_pair(send, receive, 0); }
        """,
        "-L.",
        "-lbare",
        "-Wl,-rpath,$ORIGIN");
    for (List<String> command : List.of(List.of("check"), List.of("run", "--scheme", "hb"))) {
      bench.faultline(command, "--out", "out", "--", "./program");
      assertThat(variablesOf(row -> true))
          .as("%s", command)
          .containsExactlyInAnyOrder("slot", "calls", "heap");
      assertThat(bench.read("out/report.json")).contains("presumed atomic");
    }
  }

  @Test
  void aLibraryWithoutDebugInformationCastsNoDoubtOnARaceWithFree() {
    bench
        .run("gcc", "-O1", "-shared", "-fPIC", bench.write("bare.c", LIBRARY), "-o", "libbare.so")
        .expectSuccess();
    build(
        """
        long get(long *), *doomed; volatile long loose;
        void *drop(void *arg) { free(doomed); loose = 1; pass_milestone(); return arg; }
        void *peek(void *arg) { await_milestones(1); get(doomed + 4); loose = 2; return arg; }
        int main(void) { doomed = calloc(8, 8); return run_pair(drop, peek, 0); }
        """,
        "-L.",
        "-lbare",
        "-Wl,-rpath,$ORIGIN");
    bench.faultline("check", "--out", "out", "--", "./program").expectStatus(66);
    assertThat(variablesOf(row -> row.get("uncertain").isEmpty()))
        .containsExactlyInAnyOrder("heap", "loose");
  }

  @Test
  void theLastCloseOfAPluginAndMembarrierOrderThreads() {
    bench
        .run("gcc", "-g", "-shared", "-fPIC", bench.write("plug.c", LIBRARY), "-o", "plug.so")
        .expectSuccess();
    build(
        """
        #include <dlfcn.h>
        #include <linux/membarrier.h>
        #include <sys/syscall.h>
        int raised; volatile long letter, loose;
        void *first(void *plugin) {
          ((void (*)(void))dlsym(plugin, "use"))(); dlclose(plugin); pass_milestone();
          letter = 1; __atomic_store_n(&raised, 1, __ATOMIC_RELAXED); loose = 1;
          pass_milestone(); return 0; }
        void *last(void *plugin) {
          await_milestones(2); dlclose(plugin);
          REQUIRE(__atomic_load_n(&raised, __ATOMIC_RELAXED));
          syscall(SYS_membarrier, MEMBARRIER_CMD_GLOBAL, 0, 0);
          return (void *)(letter + loose); }
        int main(void) {
          dlopen("./plug.so", RTLD_NOW);
          return run_pair(first, last, dlopen("./plug.so", RTLD_NOW)); }
        """);
    bench.faultline("check", "--out", "out", "--", "./program").expectStatus(66);
    assertThat(variablesOf(row -> true)).containsExactly("loose");
  }

  @Test
  void anAddedLoadIsUncertainToDetectorsAndExplainedByHardware() {
    build(
        """
        struct { long mine, yours; } pair; volatile long loose;
        __attribute__((noipa)) long pick(typeof(pair) *p, int own) { return own ? p->mine : p->yours; }
        void *reader(void *arg) {
          for (int i = 0; i < 9; i++) { loose = pick(&pair, 1); linger(); } return arg; }
        void *writer(void *arg) {
          for (int i = 0; i < 9; i++) { *(volatile long *)&pair.yours = loose; linger(); } return arg; }
        int main(void) { return run_pair(reader, writer, 0); }
        """,
        "-O2");
    bench.faultline("run", "--scheme", "ce,hb", "--out", "out", "--", "./program").expectSuccess();
    assertThat(
            variablesOf(row -> row.get("scheme").equals("hb") && !row.get("uncertain").isEmpty()))
        .containsExactly("pair");
    assertThat(variablesOf(row -> row.get("scheme").equals("hb") && row.get("uncertain").isEmpty()))
        .containsExactly("loose");
    assertThat(variablesOf(row -> row.get("scheme").equals("ce") && row.get("uncertain").isEmpty()))
        .contains("pair");
    assertThat(bench.read("out/report.json"))
        .contains("\"The source reads this only under a condition");
  }

  @Test
  void declaredReaderLocksAndHandOversOrderThreads() {
    build(
        """
        #define CALLED __attribute__((noipa))
        CALLED void share(void *lock) {}
        CALLED void own(void *lock) {}
        CALLED void leave(void *lock) {}
        CALLED void give(int unused, void *box) {}
        CALLED void take(void *box) {}
        volatile long table, by_readers, letter, other_letter; char lock, box, other_box;
        void *early(void *arg) {
          share(&lock); by_readers = table; leave(&lock);
          letter = 1; give(0, &box); other_letter = 1; give(0, &other_box);
          pass_milestone(); return arg; }
        void *late(void *arg) {
          await_milestones(1);
          share(&lock); by_readers = table; leave(&lock);
          own(&lock); table = 1; leave(&lock);
          take(&box); return (void *)(letter + other_letter); }
        int main(void) { return run_pair(early, late, 0); }
        """);
    bench.write(
        "rules",
        "read-lock share\nlock own\nunlock leave\nhappens-before give 2\nhappens-after take\n");
    bench
        .faultline("check", "--rules", "rules", "--out", "out", "--", "./program")
        .expectStatus(66);
    assertThat(variablesOf(row -> true)).containsExactlyInAnyOrder("by_readers", "other_letter");
  }

  @Test
  void macrosThatRulesNameAreAtomicAccesses() {
    build(
        """
      #define READ_ONCE(x) (*(volatile __typeof__(x) *)&(x))
      #define WRITE_ONCE(x, v) (*(volatile __typeof__(x) *)&(x) = (v))
      #define CMM_LOAD_SHARED(x) READ_ONCE(x)
      #define CMM_STORE_SHARED(x, v) WRITE_ONCE(x, v)
      long own_flag, own_data, urcu_flag, urcu_data;
      void *early(void *arg) {
        urcu_data = 1;
        CMM_STORE_SHARED(urcu_flag, 1);
        own_data = 1;
        WRITE_ONCE(own_flag, 1);
        pass_milestone(); return arg; }
      void *late(void *arg) {
        await_milestones(1);
        long sum = 0;
        if (CMM_LOAD_SHARED(urcu_flag))
          sum += *(volatile long *)&urcu_data;
        if (READ_ONCE(own_flag))
          sum += *(volatile long *)&own_data;
        return (void *)sum; }
      int main(void) { return run_pair(early, late, 0); }
      """);
    bench.write("rules", "atomic-load READ_ONCE\natomic-store WRITE_ONCE\n");

    bench.faultline("check", "--strict", "--out", "out", "--", "./program").expectStatus(66);
    assertThat(variablesOf(row -> true)).containsExactlyInAnyOrder("own_flag", "own_data");
    bench.faultline("check", "--strict", "--rules", "rules", "--", "./program").expectSuccess();
  }

  @Test
  void closingAFolderRacesWithReadingIt() {
    build(
        """
      #include <dirent.h>
      void *early(void *folder) { readdir(folder); pass_milestone(); return 0; }
      void *late(void *folder) { await_milestones(1); closedir(folder); return 0; }
      int main(void) { return run_pair(early, late, opendir("/")); }
      """);
    bench.faultline("check", "--", "./program").expectStatus(66);
  }

  @Test
  void anExecWithTooManyArgumentsFailsAsItDoesUntraced() {
    build(
        """
      #include <errno.h>
      #include <string.h>
      static char word[200000], *words[101];
      int main(void) {
        memset(word, 'a', sizeof word - 1);
        REQUIRE(execl("/bin/false", "false", word, (char *)0) < 0 && errno == E2BIG);
        for (int i = 0; i < 100; i++) words[i] = word + 100000;
        REQUIRE(execv("/bin/false", words) < 0 && errno == E2BIG);
        words[3] = 0;
        execv("/bin/true", words);
        return 1;
      }
      """);
    bench.faultline("check", "--", "./program").expectSuccess();
  }

  @Test
  void anUnknownEntryPointOfOpenMpIsNamedInACaveat() {
    build(
        """
        __attribute__((noipa)) void GOMP_rendezvous(void) {}
        int main(void) {
          _Pragma("omp parallel num_threads(2)") GOMP_rendezvous();
        }
        """,
        "-fopenmp");
    assertThat(bench.faultline("check", "--out", "out", "--", "./program").expectSuccess().err())
        .contains("GOMP_rendezvous");
  }

  private void build(String body, String... flags) {
    Path source =
        bench.write("program.c", "#include \"verdict.h\"\n#include \"milestones.h\"\n" + body);
    bench
        .run("gcc", "-O1", "-g", "-pthread", "-I", HELPERS, source, "-o", "program", List.of(flags))
        .expectSuccess();
  }

  /** The first word of each name. */
  private Set<String> variablesOf(Predicate<Map<String, String>> wanted) {
    return bench.table("out/exceptions.csv").stream()
        .filter(wanted)
        .map(row -> row.get("variable").split("[ +]", 2)[0])
        .collect(Collectors.toSet());
  }
}
