package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Neither a program nor its caller can tell that it is recorded. Each row is a script in which
 * {@code "$@"} is nothing in one run, and {@code faultline record --} in the other. It runs in a
 * session of its own, so it signals only processes that it has started.
 */
class TransparencyIT {
  /** Starts a job whose lines {@code hear} shows, in a process group of its own. */
  private static final String HELPERS =
      """
      job() {
        rm -f in out; mkfifo in out
        set -m; "$@" <in >out & job=$!
        exec 5>in 6<out; read -r first <&6
      }
      hear() { read -r line <&6; echo "$line"; }
      stopped() { until [[ $(<"/proc/$1/stat") == *") T "* ]]; do sleep 0.05; done; echo stopped; }
      """;

  /** {@code shows} is in the native output, so that a row cannot pass by failing twice. */
  record Row(String name, String script, String... shows) {
    @Override
    public String toString() {
      return name;
    }
  }

  static final List<Row> ROWS =
      List.of(
          new Row(
              "inherited descriptors",
              "\"$@\" sh -c 'echo x >&3; cat \"$0\"' <(echo piped) 3>file; cat file",
              "piped\nx\n"),
          new Row(
              "make's job server",
              """
              printf 'all:\\n\\t+@$(T) make -s inner 2>&1 | grep -v ^faultline:\\n' >Makefile
              printf 'inner:\\n\\t@echo $(filter -j%%,$(MAKEFLAGS))\\n' >>Makefile
              make -s -j3 T="${*@Q}"
              """,
              "-j3"),
          new Row(
              "environment, arguments, signal actions, limits and umask",
              """
              umask 027; ulimit -Sn 200; ulimit -Ss 65536
              echo 'echo sourced' >rc; printf '[%s]' "$(nice -n 3 env --ignore-signal=PIPE,HUP,CHLD \
                --block-signal=USR2 -i PATH=".:$PATH" z=1 'odd.name=a b' PWD=/elsewhere SHLVL=x \
                BASH_ENV=rc SHELLOPTS=noexec TMPDIR=/absent VALGRIND_LIB=/absent VALGRIND_OPTS=-x \
                LC_ALL=C bytes=$'\\351' "$@" probe state '' $'\\351' . 7</dev/null)"
              """,
              "descriptors 0 1 2 7\nargv [probe]",
              "ignored 13",
              "blocked 12",
              "odd.name=a b",
              "umask 27"),
          new Row(
              "options for another Java",
              """
              env JAVA_TOOL_OPTIONS=-XX:+UseG1GC _JAVA_OPTIONS='-verbose:gc -Xmx1g' \
                JDK_JAVA_OPTIONS=-XX:+UseZGC "$@" ./probe state 2>&1 | grep -v '^faultline: recorded'
              """,
              "JAVA_TOOL_OPTIONS=-XX:+UseG1GC"),
          new Row(
              "closed standard streams",
              "\"$@\" sh -c './probe state >&3' 3>&1 <&- >&- 2>&-; echo $?",
              "descriptors 1 3\n"),
          new Row(
              "what an exec hands on",
              """
              printf '#!./probe state\\n' >script; chmod +x script
              LD_PRELOAD=libm.so.6 "$@" sh -c 'ulimit -Sn 100; ulimit -Hn 500; ulimit -Ss 4096
                ./probe exec probe -odd state x; ./probe exec /proc/self/exe again state
                ./probe exec ./script unseen y; env -i ./probe state; ./probe name; ./probe files 300'
              """,
              "argv [-odd] [state] [x]",
              "argv [again]",
              "argv [./probe] [state] [./script] [y]",
              "limit 7: 100 500",
              "probe\n\nlast descriptor 299"),
          new Row(
              "signals to the process, and to its group",
              """
              job "$@" ./probe hear
              for target in $job -$job; do
                for signal in INT QUIT TERM HUP USR1 USR2 ALRM WINCH; do
                  kill -s $signal -- $target; hear
                done
              done
              kill -s RTMIN $job; cat <&6; wait $job; echo $?
              """,
              "got 28\ngot 2\ngot 3\ngot 15\ngot 1\ngot 10\n"),
          new Row(
              "keys at a terminal",
              """
              job script -qec "stty -echo; exec ${*@Q} ./probe hear 2>/dev/null" /dev/null
              printf '\\003' >&5; hear; printf '\\034' >&5; hear
              read -r leader <"/proc/$job/task/$job/children"
              kill -s INT "$leader"; hear; kill -s RTMIN "$leader"; cat <&6; wait $job
              """,
              "got 2\r\ngot 3\r\ngot 2\r\ngot 34"),
          new Row(
              "death by a signal, and a status that looks like one",
              """
              ./probe end "$@" sh -c 'kill -s INT $$'; ./probe end "$@" sh -c 'exit 130'
              """,
              "signal 2\nexit 130"),
          new Row(
              "Ctrl-C ends a loop",
              """
              job bash -c 'for round in 1 2; do "$@" ./probe read; done; echo went on' - "$@"
              kill -s INT -- -$job; exec 5>&-; cat <&6; echo over
              """,
              "over"),
          new Row(
              "a reader that goes away",
              "\"$@\" yes | head -n 1; echo \"${PIPESTATUS[0]}\"",
              "y\n141"),
          new Row(
              "job control, in a system call and outside",
              """
              job "$@" ./probe read
              kill -s TSTP -- -$job; stopped $job; stopped $first
              kill -s CONT -- -$job; echo >&5; cat <&6; wait -f $job; echo $?
              job "$@" ./probe spin
              kill -s TSTP $job; stopped $job; stopped $first
              kill -s CONT $first; touch go; cat <&6; wait -f $job; echo $?; rm go
              """,
              "stopped\nstopped\n7\nstopped\nstopped\n7"));

  private static Workbench bench;

  @BeforeAll
  static void build(@TempDir Path folder) throws IOException {
    Studio studio = new Studio(Files.createDirectory(folder.resolve("work")));
    studio.build("probe.c");
    bench = studio.bench.withVariable("MAKEFLAGS", null);
  }

  @ParameterizedTest
  @FieldSource("ROWS")
  void isTheSameNativelyAndUnderRecord(Row row) {
    String natively = run(row, List.of());
    assertThat(natively).contains(row.shows());
    assertThat(run(row, List.of(Workbench.LAUNCHER, "record", "--force", "--")))
        .isEqualTo(natively);
  }

  private static String run(Row row, List<?> prefix) {
    List<String> shell = List.of("setsid", "-w", "env", "--default-signal", "bash", "-c");
    return bench.run(shell, HELPERS + row.script(), "row", prefix).expectSuccess().out();
  }
}
