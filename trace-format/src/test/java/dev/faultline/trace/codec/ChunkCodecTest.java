package dev.faultline.trace.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ChunkCodecTest {
  @AutoClose private final ChunkEncoder encoder = new ChunkEncoder();
  @AutoClose private final ChunkDecoder decoder = new ChunkDecoder(RandomChunk.BASE_COUNTS);
  private final Chunk decoded = new Chunk();

  @Test
  void decodesWhatWasEncoded() {
    for (int seed = 0; seed < 400; seed++) {
      RandomChunk chunk = new RandomChunk(seed, seed % 50 == 1 ? RawChunk.MAX_WEIGHT : 9 * seed);
      byte[] encoded = encoder.encode(chunk.raw);

      decoder.decodeOutline(new ByteSource(encoded), decoded);
      assertThat(RandomChunk.outline(decoded)).isEqualTo(RandomChunk.outline(chunk.expected));
      decoder.decodeBlocks(new ByteSource(encoded), decoded);
      assertThat(Arrays.copyOf(decoded.blocks, decoded.blockCount))
          .isEqualTo(Arrays.copyOf(chunk.expected.blocks, chunk.expected.blockCount));
      decoder.decode(new ByteSource(encoded), decoded);
      assertThat(RandomChunk.contents(decoded)).isEqualTo(RandomChunk.contents(chunk.expected));
      Chunk folded = new Chunk();
      decoder.decode(new ByteSource(encoded), folded, true);
      assertShortStretchesAgree(folded, decoded);
      assertThat(encoder.total(RandomChunk.BASE_COUNTS)).isEqualTo(decoded.baseCount);
      assertThat((long) encoder.maskedAccesses())
          .isEqualTo(
              Arrays.stream(decoded.bases, 0, decoded.baseCount).filter(b -> b == 0).count());
    }
  }

  @Test
  void aStridedLoopTakesAFewBytes() {
    RawChunk raw = new RawChunk();
    for (long i = 0; i < 20_000; i++) {
      long[] words = {RawChunk.head(1, 1), 0x1000 + 8 * i, RawChunk.head(3, 2), 0x7000, -64 * i};
      raw.addBlocks(words, 0, words.length);
    }

    assertThat(encoder.encode(raw)).hasSizeLessThan(50);
  }

  /** The second and later chunks take the quick way with noise. */
  @Test
  void keepsStridesOfEveryLength() {
    Random random = new Random(2);
    for (int round = 0; round < 3; round++) {
      RawChunk raw = new RawChunk();
      long[] addresses = new long[20_000];
      for (int i = 1; i < addresses.length; i++) {
        addresses[i] = addresses[i - 1] + (random.nextLong() >> random.nextInt(Long.SIZE));
      }
      for (long address : addresses) {
        raw.addBlocks(new long[] {RawChunk.head(1, 1), address}, 0, 2);
      }

      decoder.decode(new ByteSource(encoder.encode(raw)), decoded);
      assertThat(Arrays.copyOf(decoded.bases, decoded.baseCount)).isEqualTo(addresses);
    }
  }

  /** A program can write over the memory that the words come from. */
  @Test
  void refusesDamagedBlocksAndGoesOn() {
    for (long head : new long[] {RawChunk.head(1, 5), -1L << 6}) {
      RawChunk raw = new RawChunk();
      raw.addBlocks(new long[] {RawChunk.head(1, 1), 8, head}, 0, 3);
      assertThatThrownBy(() -> encoder.encode(raw)).hasMessageContaining("damaged");
    }

    RandomChunk sound = new RandomChunk(1, 500);
    decoder.decode(new ByteSource(encoder.encode(sound.raw)), decoded);
    assertThat(RandomChunk.contents(decoded)).isEqualTo(RandomChunk.contents(sound.expected));
  }

  /** Sections are mutated before compression as well, or zstd would catch nearly everything. */
  @Test
  @Timeout(120)
  void anyBytesGiveAWellFormedChunkOrARefusal() {
    Random random = new Random(1);
    int refused = 0;
    int trials = 30_000;
    for (int trial = 0; trial < trials; trial++) {
      byte[] encoded =
          encoder.encode(new RandomChunk(trial, 16 + trial % (trial % 30 == 0 ? 2990 : 300)).raw);
      byte[] mutant = trial % 4 == 0 ? mutate(encoded, random) : mutateSection(encoded, random);
      try {
        decoder.decode(new ByteSource(mutant), decoded, trial % 3 == 0);
        assertWellFormed(decoded);
      } catch (MalformedException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(trials / 4, trials - 100);
  }

  private static void assertShortStretchesAgree(Chunk folded, Chunk plain) {
    assertThat(
            Arrays.equals(folded.blocks, 0, folded.blockCount, plain.blocks, 0, plain.blockCount))
        .isTrue();
    for (int stretch = 0; stretch <= plain.eventCount; stretch++) {
      int from = plain.firstBases[stretch];
      int to = plain.firstBases[stretch + 1];
      boolean isShort = plain.endOf(stretch) - plain.startOf(stretch) < Runs.SHORTEST_STRETCH;
      assertThat(folded.firstRuns[stretch] == folded.firstRuns[stretch + 1]).isEqualTo(isShort);
      assertThat(!isShort || Arrays.equals(folded.bases, from, to, plain.bases, from, to)).isTrue();
    }
  }

  static byte[] mutate(byte[] bytes, Random random) {
    int length = random.nextInt(8) == 0 ? random.nextInt(bytes.length + 8) : bytes.length;
    byte[] mutant = Arrays.copyOf(bytes, length);
    for (int changes = 1 + random.nextInt(3); changes > 0 && length > 0; changes--) {
      mutant[random.nextInt(length)] ^= (byte) (1 << random.nextInt(8) | random.nextInt(2));
    }
    return mutant;
  }

  /** Stores every section plain, with one of them changed. */
  static byte[] mutateSection(byte[] encoded, Random random) {
    ByteSource in = new ByteSource(encoded);
    ByteSink out = new ByteSink();
    try (SectionReader sections = new SectionReader()) {
      for (boolean changed = false; in.hasMore(); ) {
        ByteSource section = sections.read(in, Integer.MAX_VALUE);
        byte[] plain = Arrays.copyOfRange(section.bytes, section.position, section.end);
        if (!changed && (!in.hasMore() || random.nextInt(3) == 0)) {
          plain = mutate(plain, random);
          changed = true;
        }
        out.number(plain.length);
        out.number(plain.length);
        out.append(plain, plain.length);
      }
    }
    return out.toArray();
  }

  private static void assertWellFormed(Chunk chunk) {
    int[] listed =
        Arrays.stream(chunk.distinctBlocks, 0, chunk.distinctBlockCount).sorted().toArray();
    int[] used = Arrays.stream(chunk.blocks, 0, chunk.blockCount).toArray();
    assertThat(Arrays.stream(used).allMatch(b -> Arrays.binarySearch(listed, b) >= 0)).isTrue();
    assertThat(Arrays.stream(used).map(b -> RandomChunk.BASE_COUNTS[b]).sum())
        .isEqualTo(chunk.baseCount);
    int[] positions = Arrays.copyOf(chunk.eventPositions, chunk.eventCount + 1);
    positions[chunk.eventCount] = chunk.blockCount;
    assertThat(positions).isSorted();
    assertThat(chunk.bases.length + chunk.blocks.length).isLessThan(4 * RawChunk.MAX_WEIGHT);
  }
}
