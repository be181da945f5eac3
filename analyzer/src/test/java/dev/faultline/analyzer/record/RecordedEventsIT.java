package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.rules.DeclaredFunction;
import dev.faultline.analyzer.rules.DeclaredFunction.Role;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small programs whose every event is known. */
class RecordedEventsIT {
  private static final String CALLS = "CALL RETURN ABANDON";

  private Studio studio;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    studio = new Studio(folder);
  }

  @Test
  void countsInstructionsAndAccessesExactly() {
    RecordOutcome outcome =
        studio.record(studio.build("counted.S", "-nostdlib", "-static")).outcome();

    assertThat(outcome.instructions()).isEqualTo(3004);
    assertThat(outcome.accesses()).isEqualTo(2000);
    assertThat(outcome.exitStatus()).isEqualTo(7);
    assertThat(outcome.complete()).isTrue();
  }

  @Test
  void recordsEveryFormOfAccess() {
    Recorded run = studio.record(studio.build("accesses.c"));

    assertThat(within(run.part(0, 10, "read write"), run.value("area"), 1024))
        .isEqualTo(
            run.expand(
                """
                write {area+1} 1
                read {area+8} 8
                read {area+16} 4
                write {area+16} 4
                read {area+20} 2 locked
                write {area+20} 2 locked
                read {area+24} 8 locked
                write {area+24} 8 locked
                read {area+32} 4 locked
                write {area+32} 4 locked
                read {area+48} 16
                write {area+48} 16 locked
                write {area+67} 16
                read {area+100} 2
                write {area+200} 2
                read {area+102} 2
                write {area+202} 2
                read {area+256} 4
                read {area+268} 4
                read {area+320} 10
                write {area+400} 1
                """));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-pie", "-no-pie", "-static", "-static-pie", "-s"})
  void normalisesCallsHoweverTheProgramIsLinked(String linking) {
    Recorded run = studio.record(studio.build("hooks.c", linking));

    // The last argument holds the lock's traits: its kind, and the bits of LockTraits.
    assertThat(run.part(0, 10, "CALL"))
        .isEqualTo(
            run.expand(
                """
                CALL LOCK {mutex} 0 1
                CALL LOCK {mutex} 0 41
                CALL LOCK {mutex} 0 49
                CALL COND_WAIT {condition} {mutex} 33
                CALL COND_SIGNAL {condition} 0 0
                CALL UNLOCK {mutex} 0 33
                CALL READ_LOCK {rwlock} 0 2
                CALL WRITE_LOCK {rwlock} 0 42
                CALL RW_UNLOCK {rwlock} 0 34
                CALL SYNC_RESET {barrier} 0 0
                CALL BARRIER_WAIT {barrier} 0 0
                CALL ONCE {once} 0 0
                CALL SEM_WAIT {semaphore} 0 0
                CALL SEM_POST {semaphore} 0 0
                CALL SEM_WAIT {semaphore} 0 0
                CALL LOCK {spinlock} 0 3
                CALL UNLOCK {spinlock} 0 35
                CALL LOCK {c11} 0 1
                CALL LOCK {c11} 0 1
                CALL UNLOCK {c11} 0 33
                CALL UNLOCK {c11} 0 33
                """));
    assertThat(run.part(0, 10, "RETURN").stream().map(line -> line.endsWith(" 0") ? "." : "x"))
        .as("which calls fail")
        .containsExactly(".xxx...x....x........".split(""));
    assertThat(run.part(0, 20, CALLS))
        .containsSubsequence(run.expand("CALL ALLOCATE 15 0 0\nRETURN ALLOCATE {first}"));
    assertThat(run.part(0, 21, CALLS))
        .containsSubsequence(
            run.expand(
                """
                CALL ALLOCATE 4000 {first} 0
                RETURN ALLOCATE {grown}
                CALL ALLOCATE 100 0 0
                RETURN ALLOCATE {aligned}
                CALL DUPLICATE 0 0 0
                RETURN ALLOCATE {copy}
                RETURN DUPLICATE {copy}
                CALL FREE {aligned} 0 0
                """));
    assertThat(run.part(0, 30, CALLS))
        .containsSubsequence(
            run.expand(
                """
                CALL THREAD_JOIN 1 0 0
                RETURN THREAD_JOIN 0
                CALL LOCK {robust} 0 161
                RETURN LOCK 0
                """));
    assertThat(run.stream(1, "START EXIT"))
        .satisfiesExactly(
            start -> assertThat(start).startsWith(run.expand("START {stack} {stack+65536}").get(0)),
            exit -> assertThat(exit).isEqualTo("EXIT"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-pie", "-static"})
  void givesTheBytesThatStringRoutinesDependOn(String linking) {
    Recorded run = studio.record(studio.build("strings.c", linking));

    List<String> ranges = new ArrayList<>(run.part(0, 10, "READ_RANGE"));
    ranges.removeIf(line -> line.endsWith(" 1"));
    assertThat(ranges)
        .isEqualTo(
            run.expand(
                """
                READ_RANGE {a} 12
                READ_RANGE {a} 4
                READ_RANGE {a} 5
                READ_RANGE {a} 12
                READ_RANGE {a} 20
                READ_RANGE {a} 3
                READ_RANGE {a} 4
                READ_RANGE {b} 4
                READ_RANGE {a} 2
                READ_RANGE {b} 2
                READ_RANGE {a} 4
                READ_RANGE {b} 4
                READ_RANGE {a} 5
                READ_RANGE {b} 5
                READ_RANGE {wide} 16
                READ_RANGE {c} 3
                READ_RANGE {b} 5
                READ_RANGE {b} 5
                """));
  }

  @Test
  void namesEachChannelAlikeAtBothEnds() {
    Recorded run = studio.record(studio.build("channels.c"));
    String kinds = "READ_RANGE SEND RECEIVE WRITE_RANGE";

    List<String> channels = new ArrayList<>();
    for (int part = 10; part <= 50; part += 10) {
      String channel = run.part(0, part, "SEND").get(0).substring("SEND ".length());
      String expected = "READ_RANGE {sent} 8\nSEND %s\nRECEIVE %1$s\nWRITE_RANGE {received} 8";
      assertThat(run.part(0, part, kinds)).isEqualTo(run.expand(expected.formatted(channel)));
      channels.add(channel);
    }
    assertThat(channels).doesNotHaveDuplicates().doesNotContain("0");
    assertThat(run.part(0, 60, "SEND RECEIVE")).as("a regular file").isEmpty();
    assertThat(run.part(0, 70, "RECEIVE"))
        .as("a poll")
        .containsExactly("RECEIVE " + channels.get(4));
    assertThat(run.part(0, 70, "MAP UNMAP"))
        .isEqualTo(run.expand("MAP {page} 8192\nMAP {page} 4096\nUNMAP {page} 8192"));
    assertThat(run.part(0, 70, "SYSCALL")).as("unused registers").endsWith("SYSCALL 39 0 0 0");
  }

  @Test
  void closesCallsThatAreLeftWithoutReturning() {
    Recorded run = studio.record(studio.build("escapes.cpp"));

    assertThat(run.part(0, 10, "ABANDON")).as("exception").containsExactly("ABANDON ONCE");
    assertThat(run.part(0, 20, "RETURN ABANDON")).as("longjmp").containsExactly("ABANDON ONCE");
    assertThat(run.part(0, 30, CALLS))
        .containsSubsequence(
            run.expand("CALL ALLOCATE 512 0 0\nRETURN ALLOCATE {wide}\nCALL FREE {wide} 0 0"));
    assertThat(run.stream(1, "ABANDON EXIT")).containsExactly("ABANDON COND_WAIT", "EXIT");
    assertThat(run.part(2, 40, "RETURN ABANDON SIGNAL SIGNAL_RETURN"))
        .as("a handler on a higher stack")
        .containsExactly(
            "SIGNAL 10", "RETURN LOCK 0", "RETURN UNLOCK 0", "SIGNAL_RETURN", "RETURN ONCE 0");
    for (int thread = 1; thread <= 2; thread++) {
      assertThat(run.stream(thread, "CALL")).hasSameSizeAs(run.stream(thread, "RETURN ABANDON"));
    }
  }

  @Test
  void hooksDeclaredFunctionsByTheirSourceNames() {
    studio.declared =
        List.of(
            new DeclaredFunction(Role.LOCK, "pool::Gate::enter", 1),
            new DeclaredFunction(Role.UNLOCK, "Gate::leave", 1),
            new DeclaredFunction(Role.ALLOCATOR, "take", 2));
    Recorded run = studio.record(studio.build("declared.cpp"));

    assertThat(run.part(0, 10, CALLS))
        .isEqualTo(
            run.expand(
                """
                CALL LOCK {gate} 0 4
                RETURN LOCK 0
                CALL ALLOCATE 24 0 0
                RETURN ALLOCATE {arena+24}
                CALL UNLOCK {gate} 0 0
                RETURN UNLOCK 0
                """));
    List<String> kept = run.read(trace -> trace.processes().get(0).program().declaredFunctions());
    assertThat(kept).contains("ALLOCATOR take 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"kernel", "parsec"})
  void keepsAccessesInsideTheRegionOfInterestAndOrderOutsideIt(String region) {
    studio.regionOfInterest = region;
    Recorded run = studio.record(studio.build("interest.c"));

    List<String> writes = run.stream(0, "write");
    assertThat(within(writes, run.value("within"), 4000)).hasSize(1000);
    assertThat(within(writes, run.value("before"), 4000)).hasSizeLessThan(10);
    assertThat(run.stream(0, "INTEREST")).containsExactly("INTEREST 0", "INTEREST 1", "INTEREST 0");
    assertThat(run.analyze().raisedAnything()).isFalse();
  }

  @Test
  void countsWhatItLeavesOutAndSaysWhenTheRegionNeverBegan() {
    studio.regionOfInterest = "absent";
    RecordOutcome outcome =
        studio.record(studio.build("counted.S", "-nostdlib", "-static")).outcome();

    assertThat(outcome.instructions()).isEqualTo(3004);
    assertThat(outcome.accesses()).isZero();
    assertThat(outcome.warnings()).singleElement().asString().contains("never entered", "absent");
  }

  private static List<String> within(List<String> accesses, long start, long length) {
    return accesses.stream()
        .filter(
            line -> Long.compareUnsigned(Long.parseLong(line.split(" ")[1]) - start, length) < 0)
        .toList();
  }
}
