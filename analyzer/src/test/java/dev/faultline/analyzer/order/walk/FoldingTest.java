package dev.faultline.analyzer.order.walk;

import static org.assertj.core.api.Assertions.assertThat;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.ChunkDecoder;
import dev.faultline.trace.codec.ChunkEncoder;
import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A folded stretch says what the same stretch says when it is decoded access by access. */
class FoldingTest {
  private static final int BLOCKS = 6;
  private static final long[] STRIDES = {0, 1, 3, 4, 8, -8, 24, -40, 64, 72, 4096, Long.MIN_VALUE};

  private BlockTable table;
  private final Chunk plain = new Chunk();
  private final Chunk folded = new Chunk();

  @Test
  void runsCoverExactlyTheBytesThatWereReadAndWritten() {
    forEachFoldedStretch(
        stretch -> {
          LongHashSet expected = new LongHashSet();
          int base = plain.firstBases[stretch];
          for (int place = plain.startOf(stretch); place < plain.endOf(stretch); place++) {
            int id = plain.blocks[place];
            for (Block.Access access : table.program.blocks().get(id).accesses()) {
              long start = access.base() < 0 ? 0 : plain.bases[base + access.base()];
              add(expected, start + access.offset(), -1L >>> -access.size(), access.write());
            }
            base += table.baseCount[id];
          }
          LongHashSet visited = new LongHashSet();
          Runs distinct = new Runs();
          distinct.setToDistinct(
              folded.runs, folded.firstRuns[stretch], folded.firstRuns[stretch + 1]);
          table.groups.visitChecked(
              distinct,
              0,
              distinct.size,
              (address, read, written) -> {
                add(visited, address, read, false);
                add(visited, address, written, true);
                return false;
              });
          assertThat(visited.equals(expected)).isTrue();
        });
  }

  @Test
  void unfoldingGivesTheBasesBack() {
    forEachFoldedStretch(
        stretch -> {
          new Unfolder(table).unfold(folded, stretch);
          int from = plain.firstBases[stretch];
          int to = plain.firstBases[stretch + 1];
          assertThat(Arrays.copyOfRange(folded.bases, from, to))
              .isEqualTo(Arrays.copyOfRange(plain.bases, from, to));
        });
  }

  @Test
  void pickingGivesTheWantedBlocksInOrderAndCountsTheRest() {
    forEachFoldedStretch(
        stretch -> {
          List<Long> expected = new ArrayList<>();
          long others = 0;
          int base = plain.firstBases[stretch];
          for (int place = plain.startOf(stretch); place < plain.endOf(stretch); place++) {
            int id = plain.blocks[place];
            for (int i = 0; id % 2 == 1 && i < table.baseCount[id]; i++) {
              expected.add(plain.bases[base + i]);
            }
            others += id % 2 == 1 ? 0 : 1;
            base += table.baseCount[id];
          }
          Chunk picked = new Chunk();
          assertThat(new Unfolder(table).pick(folded, stretch, id -> id % 2 == 1, picked))
              .isEqualTo(others);
          assertThat(picked.blockCount + others)
              .isEqualTo(plain.endOf(stretch) - plain.startOf(stretch));
          assertThat(Arrays.stream(picked.bases, 0, picked.baseCount).boxed().toList())
              .isEqualTo(expected);
        });
  }

  private void forEachFoldedStretch(IntConsumer check) {
    int checked = 0;
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      table = new BlockTable(randomProgram(random));
      try (ChunkEncoder encoder = new ChunkEncoder();
          ChunkDecoder decoder = new ChunkDecoder(table.baseCount)) {
        byte[] encoded = encoder.encode(randomLoops(random));
        decoder.decode(new ByteSource(encoded), plain);
        decoder.decode(new ByteSource(encoded), folded, true);
      }
      for (int stretch = 0; stretch <= plain.eventCount; stretch++) {
        if (plain.endOf(stretch) - plain.startOf(stretch) >= Runs.SHORTEST_STRETCH) {
          check.accept(stretch);
          checked++;
        }
      }
    }
    assertThat(checked).isGreaterThan(100);
  }

  private static Program randomProgram(Random random) {
    List<Block> blocks = new ArrayList<>();
    for (int id = 0; id < BLOCKS; id++) {
      int bases = random.nextInt(4);
      List<Block.Access> accesses =
          IntStream.range(0, random.nextInt(6))
              .mapToObj(
                  i ->
                      new Block.Access(
                          0,
                          random.nextInt(bases + 1) - 1,
                          4096 + random.nextInt(100),
                          1 << random.nextInt(6),
                          random.nextBoolean(),
                          false))
              .toList();
      blocks.add(new Block(List.of(0), 1, bases, accesses, Block.Exit.JUMP));
    }
    Instruction only = new Instruction(1, Instruction.NO_FILE, "", InstructionFacts.UNKNOWN);
    return new Program(List.of(), List.of(only), blocks, List.of());
  }

  private RawChunk randomLoops(Random random) {
    RawChunk raw = new RawChunk();
    long[] addresses = random.longs(4 * BLOCKS, 1 << 30, 1L << 40).toArray();
    long[] strides = new long[addresses.length];
    for (int loop = 0; loop < 40; loop++) {
      int first = random.nextInt(BLOCKS);
      int length = 1 + random.nextInt(3);
      for (int step = 0, steps = random.nextInt(120); step < steps; step++) {
        int id = (first + step % length) % BLOCKS;
        long[] words = new long[1 + table.baseCount[id]];
        words[0] = RawChunk.head(id, table.baseCount[id]);
        for (int base = 1, slot = 4 * id; base < words.length; base++, slot++) {
          if (random.nextInt(30) == 0) {
            strides[slot] = STRIDES[random.nextInt(STRIDES.length)];
            addresses[slot] += random.nextInt(2) * random.nextInt(9999);
          }
          addresses[slot] += strides[slot];
          words[base] = addresses[slot];
        }
        raw.addBlocks(words, 0, words.length);
      }
      if (random.nextInt(6) == 0) {
        raw.addEvent(EventType.SLICE, loop, 0, 0, 0);
      }
    }
    return raw;
  }

  /** No address here has bit 62, which marks a write. */
  private static void add(LongHashSet set, long address, long bytes, boolean write) {
    for (long rest = bytes; rest != 0; rest &= rest - 1) {
      set.add((address + Long.numberOfTrailingZeros(rest)) ^ (write ? 1L << 62 : 0));
    }
  }
}
