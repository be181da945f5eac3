package dev.faultline.analyzer.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.order.Planner;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.text.TextTrace;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BatchSupplyTest {
  private static final int WRITES = 20_000;
  private static final int GAP = 5_000;

  /** The fences fill about twenty batches, and the gaps are too long for one span. */
  private static final String TRACE =
      IntStream.range(0, WRITES)
          .mapToObj(
              i ->
                  "T0|w(0x"
                      + Integer.toHexString(i + 1)
                      + ",1)\nT0|fence()\nT0|insns("
                      + GAP
                      + ")\n")
          .collect(Collectors.joining());

  private final Plan plan =
      Planner.plan(
          TextTrace.parse(TRACE).processes().get(0), name -> false, 1, null, Control.none());
  private final Workspace workspace =
      new Workspace(plan.process().newReader(), new CallTree().newNumbering());
  private final CoreRota rota = new CoreRota(2, 2, BatchSupply.capacityFor(plan));
  private final BatchSupply supply = new BatchSupply(plan, 2, 1, this::newDecoder, Timings.OFF);
  private final Reader first = new Reader(0);
  private final Reader second = new Reader(1);
  private int decoders;

  private final class Reader {
    private final LaneSupply lane;
    private final AccessWindow window;
    private final List<Long> addresses = new ArrayList<>();
    private final List<Long> times = new ArrayList<>();

    Reader(int index) {
      lane = new LaneSupply(supply, rota, index, false, workspace);
      window = lane.newWindow();
      rota.awaitShift(index);
    }

    boolean readBatch() {
      ThreadBatch batch = lane.next(0);
      for (window.rewind(); window.end < batch.count; ) {
        window.advance(batch);
        for (int i = 0; i < window.end - window.start; i++) {
          addresses.add(window.address[i]);
          times.add(window.instructions[i]);
        }
      }
      return !batch.last;
    }

    void readAll() {
      boolean more = true;
      while (more) {
        more = readBatch();
      }
    }

    void hasHadEveryWriteAtItsTime() {
      assertThat(addresses).hasSize(WRITES);
      long step = times.get(1) - times.get(0);
      assertThat(step).isBetween(GAP + 1L, GAP + 2L);
      for (int i = 0; i < WRITES; i++) {
        assertThat(List.of(addresses.get(i), times.get(i))).isEqualTo(List.of(i + 1L, i * step));
      }
    }
  }

  private BatchFiller newDecoder(int thread) {
    decoders++;
    BlockTemplate[] templates = BlockTemplate.allOf(plan.blocks());
    return new ThreadDecoder(plan, thread, Schedule.LOGICAL, templates, null);
  }

  @AfterEach
  void close() {
    workspace.close();
    plan.close();
  }

  @Test
  void lanesThatKeepTogetherShareOneDecoder() {
    while (first.readBatch()) {
      second.readBatch();
    }
    second.readAll();
    assertThat(decoders).isEqualTo(1);
    first.hasHadEveryWriteAtItsTime();
    second.hasHadEveryWriteAtItsTime();
  }

  @Test
  void aLaneFarInFrontDecodesForItselfAndMissesNothing() {
    first.readAll();
    second.readAll();
    assertThat(decoders).isEqualTo(2);
    first.hasHadEveryWriteAtItsTime();
    second.hasHadEveryWriteAtItsTime();
  }

  @Test
  void aDraftHasRoomForEveryFlag() throws IllegalAccessException {
    for (Field flag : AccessBits.class.getFields()) {
      assertThat(flag.getInt(null) & ~Drafts.ALL_BITS).as(flag.getName()).isZero();
    }
  }
}
