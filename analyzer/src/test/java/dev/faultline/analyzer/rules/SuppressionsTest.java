package dev.faultline.analyzer.rules;

import static dev.faultline.analyzer.Made.bug;
import static dev.faultline.analyzer.Made.frame;
import static dev.faultline.analyzer.Made.global;
import static dev.faultline.analyzer.Made.race;
import static dev.faultline.analyzer.Made.site;
import static dev.faultline.analyzer.Made.system;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.config.SavedForms;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SuppressionsTest {
  private static final Finding RACE =
      race(
          global("app::total"),
          site(
              new SourceFrame(
                  "app::Pool<int>::touch", "/src/pool.h", 3, 0, "/bin/app", 0, true, false),
              frame("app::Pool<int>::put<long>"),
              frame("(anonymous namespace)::worker"),
              system("start_thread"),
              system("clone")),
          site(
              system("__memmove_avx_unaligned_erms"),
              new SourceFrame("log_line", "", 0, 0, "/opt/liblog.so.2", 0, false, false),
              frame("main")));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          race:Pool                                    | true
          race:^Pool                                   | false
          race:^app::*::touch$                         | true
          race:touc$                                   | false
          race:touc?                                   | false
          race:^void app::Pool<int>::put<long>(long) const | true
          race:(anonymous namespace)::worker(void*)    | true
          race:(anonymous namespace)::idler            | false
          race:work(                                   | false
          race:src/pool.h                              | true
          race:liblog.so                               | true
          race:^app::total$                            | true
          race:^memcpy$                                | true
          race_top:touch                               | true
          race_top:worker                              | false
          called_from_lib:liblog.so                    | true
          called_from_lib:libother.so                  | false
          deadlock:Pool                                | false
          """)
  void threadSanitizersTemplatesMatchAnyPart(String line, boolean isSuppressed) {
    assertThat(parse(line).suppressing(RACE)).hasSize(isSuppressed ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fun:touch                                                     | true
          fun:_ZN12_GLOBAL__N_16workerEPv                               | false
          ... fun:_ZN12_GLOBAL__N_16workerEPv                           | true
          fun:touch fun:_ZN12_GLOBAL__N_16workerEPv                     | false
          fun:* fun:_ZN3app4PoolIiE3putIlEEvT_                          | true
          ... fun:*worker* obj:/lib/vgpreload_helgrind.so fun:start_thread fun:clone | true
          fun:touch fun:mythread_wrapper fun:start_thread               | false
          fun:mythread_wrapper obj:*/libc.so.6                          | false
          obj:/lib/vgpreload_drd.so                                     | false
          fun:memcpy@@GLIBC_2.14 obj:*/liblog.so.? fun:main             | true
          obj:liblog.so.2                                               | false
          src:pool.h:3 ... src:app.cc                                   | true
          src:pool.h:4                                                  | false
          """)
  void valgrindsFramesMatchFromTheInnermostOn(String frames, boolean isSuppressed) {
    assertThat(parse(block("Helgrind:Race", frames)).suppressing(RACE))
        .hasSize(isSuppressed ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          _ZL6workerPv                              | worker                            | true
          _Z6workerPv.cold                          | worker                            | true
          _Z7workersPv                              | worker                            | false
          _ZNK3app4PoolISt4pairIilELi3EE3getB5cxx11Ev | app::Pool<std::pair<int, long>, 3>::get | true
          _ZN3app4PoolIiE3get*                      | app::Pool<int>::put               | false
          _ZN3app4PoolI*E3putEv                     | app::Pool<int>::put               | true
          _ZN3app4PoolI*E3getEv                     | app::Pool<int>::put               | false
          _ZN3app*                                  | app::Pool<int>::put               | true
          _ZN3app*                                  | apple::put                        | false
          _ZN*Engine*                               | app::Pool::put                    | false
          *4Pool3putEv                              | app::Pool::put                    | true
          _ZN3app4PoolC2Ev                          | app::Pool::Pool                   | true
          _ZN3app4PoolD1Ev                          | app::Pool::~Pool                  | true
          _ZN3app4PoolD1Ev                          | app::Pool::Pool                   | false
          _ZN3app4PoolpLEi                          | app::Pool::operator+=             | true
          _ZNSt6vectorIiSaIiEE9push_backERKi        | std::vector<int, std::allocator<int> >::push_back | true
          _ZZ4mainENKUlvE_clEv                      | main::{lambda}::operator()        | true
          _ZZN3app3runEiENKUliE0_clEi               | app::run(int)::{lambda(int)#2}::operator() | true
          _ZZ4mainENKUlvE_clEv                      | main                              | false
          _ZN9999                                   | main                              | false
          """)
  void aMangledPatternMatchesTheDemangledName(String pattern, String function, boolean matches) {
    assertThat(new FunctionPattern(pattern).matches(frame(function))).isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource({
    "DEADLOCK, deadlock, Helgrind:LockOrder",
    "LOCK_ORDER, deadlock, Helgrind:LockOrder",
    "MUTEX_MISUSE, mutex, drd:MutexErr",
    "USE_AFTER_FREE, race, Memcheck:Addr4",
    "THREAD_LEAK, thread, ",
    "SIGNAL_UNSAFE, signal, "
  })
  void eachKindOfBugHasItsOwnSuppressions(Bug.Kind kind, String type, String valgrindKind) {
    List<Rules> all = new ArrayList<>();
    all.add(parse(type + ":drop"));
    all.add(Rules.parse("r", "suppress " + kind.label() + " innermost drop"));
    if (valgrindKind != null) {
      String call = kind == Bug.Kind.USE_AFTER_FREE ? "" : "fun:pthread_mutex_unlock@* ";
      all.add(parse(block(valgrindKind, call + "fun:drop")));
    }
    Bug.Kind another = kind == Bug.Kind.THREAD_LEAK ? Bug.Kind.DEADLOCK : Bug.Kind.THREAD_LEAK;
    for (Rules rules : all) {
      assertThat(rules.suppressing(bug(kind, "does", site(frame("drop"))))).hasSize(1);
      assertThat(rules.suppressing(bug(kind, "does", site(frame("keep"))))).isEmpty();
      assertThat(rules.suppressing(bug(another, "does", site(frame("drop"))))).isEmpty();
    }
  }

  static List<Named<byte[]>> savedForms() {
    return SavedForms.of(
        "# Both tools\n\n  race:touch  \n"
            + block("Memcheck:Leak", "match-leak-kinds:all fun:malloc")
            + block("drd,Helgrind:Race", "#fun:other fun:touch"));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsAFileHoweverItWasSaved(byte[] bytes, @TempDir Path folder) throws IOException {
    Rules rules = Rules.NONE.withSuppressions(Files.write(folder.resolve("s"), bytes));
    assertThat(rules.suppressing(RACE)).hasSize(2).isEqualTo(rules.all());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          rase:f                          | s:1: unknown type 'rase'; did you mean 'race'?
          race:                           | s:1: 'race:' needs a name
          suppress function a::f          | s:1: expected ThreadSanitizer's TYPE:PATTERN
          {;n;Helgrind:Race;fun:f         | s:1: this suppression has no end
          {;Helgrind:Race;fun:f;}         | s:1: a suppression needs a name
          {;n;Helgrind:Rase;fun:f;}       | s:3: unknown kind 'Rase'; did you mean 'Race'?
          {;n;Helgrind:Race;...;}         | s:1: this suppression needs a frame
          {;n;Helgrind:Race;fun:f;main;}  | s:5: a frame is '...', or starts with fun:
          """)
  void namesTheLineOfAMistake(String lines, String message) {
    assertThatThrownBy(() -> parse(lines.replace(';', '\n')))
        .isInstanceOf(RulesException.class)
        .hasMessageStartingWith(message);
  }

  private static String block(String kind, String frames) {
    return "{\n  name\n  " + kind + "\n  " + frames.replace(" ", "\n  ") + "\n}\n";
  }

  private static Rules parse(String text) {
    return Rules.NONE.withSuppressions("s", text);
  }
}
