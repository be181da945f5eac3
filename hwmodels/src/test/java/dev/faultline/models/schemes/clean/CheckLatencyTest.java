package dev.faultline.models.schemes.clean;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.Measurements;
import dev.faultline.models.schemes.clean.Bench.Actor;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** An instruction takes the longer of its access and its check. The sums here are the check's. */
class CheckLatencyTest {
  private static final int L1 = 1;
  private static final int REMOTE = 15;
  private static final int MEMORY = 120;
  private static final int PENALTY = 1;
  private static final long X = 0x1000;

  private final Bench bench = new Bench();
  private final Actor first = bench.start(0);
  private final Actor second = bench.start(1);

  @Test
  void theFastPathHidesBehindTheAccess() {
    assertThat(first.read(X, 8)).as("data and epoch miss together").isEqualTo(MEMORY);
    assertThat(first.read(X, 8)).isEqualTo(L1);
  }

  @Test
  void onlyTheFirstWriteOfAnEpochUpdates() {
    assertThat(first.write(X, 8)).as("epoch load, update").isEqualTo(MEMORY + L1);
    assertThat(first.write(X, 8)).as("sameEpoch").isEqualTo(L1);
    bench.scheme.release(first, 0);
    assertThat(first.read(X, 8)).as("sameThread").isEqualTo(L1);
    assertThat(first.write(X, 8)).as("epoch load, update").isEqualTo(L1 + L1);
  }

  @Test
  void anotherThreadsEpochNeedsTheVectorClock() {
    first.write(X, 8);
    bench.handOver(first, second);
    assertThat(second.read(X, 8)).as("epoch, cold vector clock").isEqualTo(REMOTE + MEMORY);
    assertThat(second.read(X, 8)).isEqualTo(L1 + L1);
    assertThat(second.write(X, 8)).as("the update is an upgrade").isEqualTo(L1 + L1 + REMOTE);
  }

  @Test
  void memoryThatNobodyWroteIsFastOnEveryThread() {
    assertThat(second.read(X, 8)).isEqualTo(MEMORY);
    assertThat(second.read(X, 8)).isEqualTo(L1);
    assertThat(bench.measure().value("fast_accesses")).isEqualTo(100);
  }

  @Test
  void expansionWritesFourLines() {
    first.write(X, 8);
    assertThat(first.write(X + 1, 1)).as("the word keeps one epoch").isEqualTo(L1);
    bench.scheme.release(first, 0);
    assertThat(first.write(X + 1, 1)).isEqualTo(L1 + PENALTY + L1 + 3 * MEMORY);
  }

  @Test
  void anExpandedLineIsFirstLookedUpAtTheWrongAddress() {
    first.write(X, 1);
    bench.handOver(first, second);
    assertThat(first.read(X, 4)).as("the guessed line has it").isEqualTo(L1 + PENALTY);
    assertThat(first.read(X + 8, 64 - 8)).isEqualTo(L1 + PENALTY + 3 * L1);
    assertThat(first.write(X + 16, 32)).as("two lines to update").isEqualTo(L1 + 2 * L1 + 2 * L1);
    assertThat(second.read(X + 48, 4)).as("two epoch lines").isEqualTo(2 * REMOTE);
  }

  @Test
  void anAccessAcrossLinesIsCheckedInTwoSteps() {
    assertThat(first.write(X + 60, 8)).isEqualTo(2 * (MEMORY + L1));
  }

  @Test
  void privateAccessesTouchNoMetadata() {
    assertThat(first.write(Bench.STACK, 1)).isEqualTo(MEMORY);
    assertThat(first.access(X, 1 | AccessBits.WRITE | AccessBits.UNCHECKED)).isEqualTo(MEMORY);
    assertThat(bench.measure().value("metadata_footprint")).isZero();
  }

  @Test
  void aSynchronisationTakesAHundredCycles() {
    bench.scheme.endRegion(first);
    assertThat(first.clock()).isEqualTo(100);
  }

  @Test
  void oneByteEpochsNeverExpand() {
    Bench small = new Bench("layout=one-byte");
    Actor thread = small.start(0);
    assertThat(thread.write(X, 1)).isEqualTo(MEMORY + L1);
    assertThat(thread.read(X + 48, 1)).isEqualTo(L1);
    assertThat(small.measure().value("update_accesses")).isEqualTo(50);
    assertThat(small.measure().value("compact_accesses")).isEqualTo(100);
  }

  @Test
  void fourByteEpochsTakeFourLinesAndNoPenalty() {
    Bench large = new Bench("layout=four-bytes");
    Actor thread = large.start(0);
    assertThat(thread.write(X, 1)).isEqualTo(MEMORY + L1);
    assertThat(thread.read(X, 16)).isEqualTo(L1);
    assertThat(thread.read(X, 64)).isEqualTo(L1 + 3 * MEMORY);
    assertThat(large.measure().value("metadata_footprint")).isEqualTo(4 * 64);
    assertThat(large.measure().value("expanded_accesses")).isEqualTo(100);
  }

  @Test
  void everyAccessFallsInOneClassOfEachBreakdown() {
    first.write(Bench.STACK, 8); // private
    first.write(X, 8); // update
    first.write(X, 8); // fast
    first.read(X, 8); // fast
    bench.handOver(first, second);
    second.read(X, 8); // VC load
    second.write(X, 4); // VC load and update
    second.read(X, 8); // VC load, of two epochs
    second.write(X + 4, 1); // expand
    second.write(X + 4, 1); // fast, expanded
    second.read(X + 5, 1); // VC load, expanded

    Measurements out = bench.measure();
    assertThat(shares(out, "private", "fast", "vc_load", "update", "vc_load_update", "expand"))
        .containsExactly(10, 30, 30, 10, 10, 10);
    assertThat(shares(out, "no_metadata", "compact", "expanded")).containsExactly(10, 70, 20);
    assertThat(shares(out, "private_or_fast", "private_or_compact", "one_epoch"))
        .containsExactly(40, 80, 100 * (8.0 / 9));
    assertThat(out.value("metadata_footprint")).as("epochs, a vector clock").isEqualTo(5 * 64);
    assertThat(out.value("data_footprint")).isEqualTo(2 * 64);
  }

  private static double[] shares(Measurements out, String... classes) {
    return Arrays.stream(classes).mapToDouble(c -> out.value(c + "_accesses")).toArray();
  }
}
