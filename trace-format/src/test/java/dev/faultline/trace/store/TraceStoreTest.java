package dev.faultline.trace.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.openhft.chronicle.core.time.SystemTimeProvider;
import net.openhft.chronicle.core.time.TimeProvider;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;
import net.openhft.chronicle.wire.DocumentContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TraceStoreTest {
  private static final List<Object> WHOLE = SampleTrace.expected(SampleTrace.ROUNDS);
  private static final int REFUSED = -1;

  @TempDir private Path root;
  private Path folder;
  private Path queue;
  private List<QueueFile.Entry> entries;
  private int end;

  @BeforeEach
  void writeSample() throws IOException {
    folder = root.resolve("sample");
    queue = folder.resolve(TraceStore.QUEUE_FILE);
    SampleTrace.write(folder);
    try (QueueFile file = new QueueFile(queue)) {
      entries = file.entries();
      end = (int) file.end();
    }
  }

  @Test
  void readsWhatWasWritten() {
    try (Trace trace = TraceStore.open(folder)) {
      assertThat(SampleTrace.contents(trace)).isEqualTo(WHOLE);
      assertThat(trace.command()).containsExactly("app", "--flag");
      assertThat(trace.caveats()).containsExactly("It is made up.");
    }
    assertThat(TraceStore.verify(folder)).isEqualTo(new Verification(1, 12, true, List.of()));
  }

  @Test
  void chroniclesOwnReaderSeesTheSameRecords() {
    try (SingleChronicleQueue chronicle = SingleChronicleQueueBuilder.binary(folder).build();
        ExcerptTailer tailer = chronicle.createTailer()) {
      for (int number = 0; number < entries.size(); number++) {
        try (DocumentContext message = tailer.readingDocument()) {
          byte[] record = new byte[entries.get(number).length()];
          message.wire().bytes().read(record);
          assertThat(Envelope.numberOf(record)).isEqualTo(number);
        }
      }
    }
  }

  @Test
  void contentsLongerThanAMessageAreSplit() {
    List<String> command = List.of("x".repeat(7 * Envelope.MAX_CONTENT_BYTES));
    Path big = root.resolve("big");
    TraceStore.prepare(big, false);
    try (TraceWriter writer = new TraceWriter(big, command, List.of(), null)) {
      writer.addProcess(command).checkpoint(1, 0, 0, true).run();
      writer.addEnd();
    }
    try (Trace trace = TraceStore.open(big)) {
      assertThat(trace.command().equals(command)).isTrue();
      assertThat(trace.processes().get(0).summary().command().equals(command)).isTrue();
    }
  }

  @Test
  void everyTruncationGivesAMarkedPrefixOrARefusal() throws IOException {
    Set<Integer> outcomes = new TreeSet<>();
    try (RandomAccessFile file = new RandomAccessFile(queue.toFile(), "rw")) {
      for (int length = end - 4;
          length >= 0;
          length -= length > entries.get(0).offset() ? 7 : 997) {
        file.setLength(length);
        outcomes.add(soundRounds(false));
      }
    }
    assertThat(outcomes).containsExactly(REFUSED, 1, 2, 3, 4);
  }

  @Test
  void noFlippedBitGivesASilentlyDifferentAnswer() throws IOException {
    Random random = new Random(3);
    Set<Integer> outcomes = new TreeSet<>();
    try (RandomAccessFile file = new RandomAccessFile(queue.toFile(), "rw")) {
      List<Long> places = new ArrayList<>(List.of(0L, 1L, 2L, 3L));
      for (QueueFile.Entry entry : entries) {
        for (int at = -Integer.BYTES; at < entry.length(); at += at < Envelope.BYTES ? 1 : 29) {
          places.add(entry.offset() + at);
        }
      }
      for (long place : places) {
        for (int bit : new int[] {random.nextInt(6), 6, 7}) {
          flip(file, place, bit);
          outcomes.add(soundRounds(true));
          flip(file, place, bit);
        }
      }
    }
    assertThat(outcomes).containsExactly(REFUSED, 1, 2, 3, 4);
  }

  @Test
  void zerosAreDamageUnlessTheyStartBetweenRecordsAndLastToTheEnd() throws IOException {
    byte[] whole = Files.readAllBytes(queue);
    int firstRound =
        entries.stream().map(QueueFile.Entry::kind).toList().indexOf(RecordKind.CHECKPOINT);
    for (QueueFile.Entry entry : entries.subList(firstRound + 1, entries.size() - 1)) {
      int start = (int) entry.offset() - Integer.BYTES;
      assertThat(caveatWithZeros(whole, start, start + Long.BYTES)).contains("damaged");
      assertThat(caveatWithZeros(whole, start + Integer.BYTES + Envelope.BYTES, end))
          .contains("damaged");
      assertThat(caveatWithZeros(whole, start, end)).contains(StoredTrace.STOPPED_EARLY);
      // Chronicle writes a record's length last.
      byte[] halfWritten = whole.clone();
      Arrays.fill(halfWritten, (int) entry.offset() + entry.length(), end, (byte) 0);
      assertThat(caveatWithZeros(halfWritten, start, start + Integer.BYTES))
          .contains(StoredTrace.STOPPED_EARLY);
    }
  }

  private String caveatWithZeros(byte[] whole, int from, int to) throws IOException {
    byte[] spoilt = whole.clone();
    Arrays.fill(spoilt, from, to, (byte) 0);
    Files.write(queue, spoilt);
    try (Trace trace = TraceStore.open(folder)) {
      return trace.caveats().get(0);
    }
  }

  @Test
  void verifyNamesTheThreadAndTheChunk() throws IOException {
    List<QueueFile.Entry> chunks =
        entries.stream().filter(entry -> entry.kind() == RecordKind.CHUNK).toList();
    try (RandomAccessFile file = new RandomAccessFile(queue.toFile(), "rw")) {
      flip(file, chunks.get(2 * SampleTrace.THREADS + 1).offset() + Envelope.BYTES + 5, 0);
    }
    assertThat(TraceStore.verify(folder).problems())
        .singleElement()
        .asString()
        .contains("thread 1, chunk 2", "checksum");
  }

  @Test
  void refusesWhatIsMissingEmptyForeignOrNewer() throws IOException {
    expectRefusal(root.resolve("typo"), "does not exist");
    assertThat(root.resolve("typo")).doesNotExist();
    expectRefusal(root, "not a Faultline trace");

    byte[] bytes = Files.readAllBytes(queue);
    int start = (int) entries.get(0).offset();
    byte[] header =
        Arrays.copyOfRange(bytes, start + Envelope.BYTES, start + entries.get(0).length());
    header[1 + TraceStore.SIGNATURE.length()] = TraceStore.FORMAT_VERSION + 1;
    byte[] newer = Envelope.wrap(0, RecordKind.HEADER, 0, header, 0, header.length);
    System.arraycopy(newer, 0, bytes, start, newer.length);
    Files.write(queue, bytes);
    expectRefusal(folder, "has trace format " + (TraceStore.FORMAT_VERSION + 1));

    new Random(4).nextBytes(bytes);
    Files.write(queue, bytes);
    expectRefusal(folder, "not a Faultline trace");
    Files.write(queue, new byte[0]);
    expectRefusal(folder, "is empty");
  }

  @Test
  void aFullDiskLeavesAMarkedPrefix() {
    AtomicInteger writes = new AtomicInteger();
    folder = root.resolve("cramped");
    TraceWriter writer =
        SampleTrace.write(folder, List.of(), () -> writes.incrementAndGet() < 16 ? 1L << 40 : 4096);

    assertThat(writer.isDiskNearlyFull()).isTrue();
    assertThat(writer.failure()).contains("the disk is full");
    assertThat(soundRounds(false)).isEqualTo(2);
  }

  @Test
  void aRecordingThatCrossesMidnightStaysInOneFile() {
    TimeProvider realClock = SystemTimeProvider.CLOCK;
    AtomicInteger days = new AtomicInteger();
    SystemTimeProvider.CLOCK =
        () -> System.currentTimeMillis() + Duration.ofDays(days.get()).toMillis();
    folder = root.resolve("overnight");
    try {
      SampleTrace.write(folder, List.of(), () -> (1L << 40) + days.incrementAndGet());
    } finally {
      SystemTimeProvider.CLOCK = realClock;
    }
    assertThat(TraceStore.isTrace(folder)).isTrue();
    assertThat(TraceStore.verify(folder)).isEqualTo(new Verification(1, 12, true, List.of()));
  }

  @Test
  void opensReadOnlyAfterCopyingAndFromSeveralReadersWithoutChangingIt() throws Exception {
    String copy =
        "cp -r sample copied && tar cf t.tar sample && mkdir x && tar xf t.tar -C x"
            + " && chmod -R a-w copied";
    assertThat(new ProcessBuilder("sh", "-c", copy).directory(root.toFile()).start().waitFor())
        .isZero();
    assertThat(Files.size(root.resolve("t.tar"))).isLessThan(400_000);

    for (Path trace : List.of(root.resolve("copied"), root.resolve("x/sample"))) {
      Path file = trace.resolve(TraceStore.QUEUE_FILE);
      List<FileTime> times =
          List.of(Files.getLastModifiedTime(trace), Files.getLastModifiedTime(file));
      IntStream.range(0, 8)
          .parallel()
          .forEach(reader -> assertThat(TraceStore.verify(trace).problems()).isEmpty());
      assertThat(file).hasSameBinaryContentAs(queue);
      assertThat(times)
          .containsExactly(Files.getLastModifiedTime(trace), Files.getLastModifiedTime(file));
    }
  }

  @Test
  void replacesOnlyATraceAndOnlyWhenAsked() throws IOException {
    assertThatThrownBy(() -> TraceStore.prepare(folder, false)).hasMessageContaining("--force");
    assertThatThrownBy(() -> TraceStore.prepare(queue, true)).hasMessageContaining("left alone");
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
    assertThatThrownBy(() -> TraceStore.prepare(folder, true)).hasMessageContaining("left alone");
    assertThat(soundRounds(true)).isEqualTo(SampleTrace.ROUNDS);

    Files.delete(notes);
    TraceStore.prepare(folder, true);
    assertThat(folder).isEmptyDirectory();
  }

  /** How many rounds the trace shows, having checked that they are right and any loss is marked. */
  private int soundRounds(boolean mayBeComplete) {
    try (Trace trace = TraceStore.open(folder)) {
      ProcessTrace process = trace.processes().get(0);
      int rounds = process.chunkCount(0);
      assertThat(SampleTrace.contents(trace)).isEqualTo(SampleTrace.expected(rounds));
      if (process.summary().complete()) {
        assertThat(mayBeComplete && rounds == SampleTrace.ROUNDS).isTrue();
        assertThat(trace.caveats()).containsExactly("It is made up.");
      } else {
        assertThat(trace.caveats().get(0)).contains("incomplete");
      }
      return rounds;
    } catch (TraceException e) {
      return REFUSED;
    }
  }

  private static void expectRefusal(Path path, String words) {
    assertThatThrownBy(() -> TraceStore.open(path))
        .isInstanceOf(TraceException.class)
        .hasMessageContaining(words);
  }

  private static void flip(RandomAccessFile file, long place, int bit) throws IOException {
    file.seek(place);
    int value = file.read();
    file.seek(place);
    file.write(value ^ 1 << bit);
  }
}
