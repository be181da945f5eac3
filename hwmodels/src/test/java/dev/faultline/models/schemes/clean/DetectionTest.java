package dev.faultline.models.schemes.clean;

import static dev.faultline.trace.event.AccessBits.ATOMIC;
import static dev.faultline.trace.event.AccessBits.UNCHECKED;
import static dev.faultline.trace.event.AccessBits.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.models.schemes.clean.Bench.Actor;
import dev.faultline.models.settings.SettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DetectionTest {
  private static final long X = 0x1000;

  private final Bench bench = new Bench("thread-bits=2", "clock-bits=3");
  private final Actor first = bench.start(0);
  private final Actor second = bench.start(1);

  @Test
  void raisesOnRawAndWawButNotOnWar() {
    first.read(X, 8);
    second.write(X, 8);
    first.read(X + 4, 8);
    first.write(X - 7, 8);
    assertThat(bench.raised())
        .containsExactly("RAW 1004+4 T0@3 after T1@2", "WAW 1000+1 T0@4 after T1@2");
  }

  @Test
  void namesTheLastWriteOfEachByteOnceAcrossLinesAndPages() {
    first.write(X - 4, 8);
    first.write(X - 4, 8);
    first.write(X + 5, 1);
    second.read(X - 8, 16);
    assertThat(bench.raised())
        .containsExactly("RAW ffc+8 T1@4 after T0@2", "RAW 1005+1 T1@4 after T0@3");
  }

  @Test
  void atomicAccessesAreCheckedButLeaveNoEpoch() {
    first.access(X, 4 | WRITE | ATOMIC);
    second.write(X, 4);
    first.access(X, 4 | WRITE | UNCHECKED);
    first.access(X, 4 | ATOMIC);
    assertThat(bench.raised()).containsExactly("RAW 1000+4 T0@4 after T1@2");
  }

  @Test
  void aRaceOnTheOwnStackPassesOnlyWhenAskedTo() {
    Bench asInThePaper = new Bench("check-own-stack=false");
    asInThePaper.start(0).write(Bench.STACK, 4);
    asInThePaper.start(1).read(Bench.STACK, 4);
    assertThat(asInThePaper.raised()).isEmpty();
    first.write(Bench.STACK, 4);
    second.read(Bench.STACK, 4);
    assertThat(bench.raised()).hasSize(1);
  }

  @Test
  void forgetsJustTheBytesOfTheRange() {
    Random random = new Random(1);
    for (int round = 0; round < 200; round++) {
      Bench fresh = new Bench("shared-kb=0");
      Actor writer = fresh.start(0);
      Actor reader = fresh.start(1);
      for (long address = X - 128; address < X + 128; address += 1 << round % 4) {
        writer.write(address, 1 << round % 4);
      }
      long from = X - 128 + random.nextInt(256);
      long length = random.nextBoolean() ? random.nextInt(140) : 1L << 40;
      fresh.scheme.forget(from, length);
      List<Long> wrong = new ArrayList<>();
      for (long address = X - 128; address < X + 128; address++) {
        fresh.host.raised.clear();
        reader.read(address, 1);
        if (fresh.host.raised.isEmpty() != (address >= from && address < from + length)) {
          wrong.add(address);
        }
      }
      assertThat(wrong).isEmpty();
    }
  }

  @Test
  void aJoinedThreadsIdIsReusedAndEachHolderKeepsItsName() {
    Actor bystander = bench.start(2);
    second.write(X, 4);
    bench.scheme.threadEnded(second);
    bench.scheme.join(first, 1);
    bench.scheme.fork(first, 3);
    bench.start(3).write(X + 4, 4);
    bystander.read(X, 8);
    assertThat(bench.raised())
        .containsExactly("RAW 1000+4 T2@3 after T1@1", "RAW 1004+4 T2@3 after T3@2");
    assertThat(bench.measure().value("thread_ids")).isEqualTo(3);
  }

  @Test
  void anUnjoinedThreadsIdIsTheLastResort() {
    second.write(X, 4);
    bench.scheme.threadEnded(second);
    bench.start(2).read(X, 4);
    bench.start(3);
    assertThat(bench.raised()).hasSize(1);
    assertThat(bench.measure().caveats()).noneMatch(text -> text.contains("ids ran out"));
    bench.start(4);
    assertThat(bench.measure().caveats()).anyMatch(text -> text.contains("ids ran out"));
    assertThatThrownBy(() -> bench.start(5))
        .isInstanceOf(SettingException.class)
        .hasMessageContainingAll("more than 4 threads are live", "--set clean.thread-bits=6");
  }

  @Test
  void aResetWaitsUntilEveryThreadSynchronises() {
    for (int release = 0; release < 5; release++) {
      bench.scheme.release(first, 0);
    }
    first.write(X, 4);
    bench.scheme.endRegion(first);
    assertThat(first.blocked).isTrue();
    second.read(X, 4);
    assertThat(bench.raised()).as("regions still run in isolation").hasSize(1);
    bench.scheme.endRegion(second);
    bench.scheme.stuck();
    assertThat(first.blocked || second.blocked).isFalse();
    second.read(X, 4);
    assertThat(bench.raised()).as("the write is forgotten").hasSize(1);
    first.write(X, 4);
    bench.scheme.acquire(second, 0);
    second.read(X, 4);
    assertThat(bench.raised()).as("and so is the old release").hasSize(2);
    assertThat(bench.measure().value("rollovers")).isEqualTo(1);
  }

  @Test
  void refusesAnEpochOrALineThatCannotBeBuilt() {
    assertThatThrownBy(() -> new Bench("clock-bits=28"))
        .hasMessageContainingAll("32 bits", "--set clean.thread-bits=4");
    assertThatThrownBy(() -> new Bench("line-bytes=8")).hasMessageContaining("at least 16");
  }
}
