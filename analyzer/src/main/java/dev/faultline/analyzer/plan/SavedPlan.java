package dev.faultline.analyzer.plan;

import dev.faultline.trace.ProcessTrace;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * A plan in a file, which spares the other analyses of one trace their two walks. It is only a
 * cache: if the file cannot be written or read, they plan for themselves.
 */
public final class SavedPlan {
  private final Path file;
  private final ProcessTrace process;

  /** The file's name must stand for the trace, the rules and the build of Faultline. */
  public SavedPlan(Path file, ProcessTrace process) {
    this.file = file;
    this.process = process;
  }

  /** Gives nothing, and leaves the table as it is, unless the file is whole. */
  public Optional<Plan> load(BlockTable table) {
    StepStore store = new StepStore();
    // Once it is open, another job may replace or delete it.
    try (FileChannel channel = FileChannel.open(file)) {
      InputStream bytes = Channels.newInputStream(channel);
      if (isWhole(bytes)) {
        channel.position(0);
        DataInputStream in = new DataInputStream(new BufferedInputStream(bytes));
        if (Arrays.equals(readInts(in), fingerprint(table))) {
          return Optional.of(read(in, table, store));
        }
      }
    } catch (IOException unusable) {
      store.close();
    }
    return Optional.empty();
  }

  public void save(Plan plan) {
    Path draft = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID());
    try {
      Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
      try (OutputStream raw = new BufferedOutputStream(Files.newOutputStream(draft))) {
        CheckedOutputStream checked = new CheckedOutputStream(raw, new CRC32C());
        DataOutputStream out = new DataOutputStream(checked);
        write(plan, out);
        out.writeInt(Integer.reverseBytes((int) checked.getChecksum().getValue()));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException noRoom) {
      draft.toFile().delete();
    }
  }

  /** Bytes that end in their own CRC, least byte first, all have the CRC of four zeros. */
  private static boolean isWhole(InputStream bytes) throws IOException {
    CheckedInputStream checked = new CheckedInputStream(bytes, new CRC32C());
    checked.transferTo(OutputStream.nullOutputStream());
    CRC32C ofZeros = new CRC32C();
    ofZeros.update(new byte[Integer.BYTES]);
    return checked.getChecksum().getValue() == ofZeros.getValue();
  }

  /** Tells recordings apart, in case one has taken another's place. */
  private int[] fingerprint(BlockTable table) {
    ProcessTrace.Summary summary = process.summary();
    return new int[] {
      summary.threads(),
      Long.hashCode(summary.instructions()),
      Long.hashCode(summary.accesses()),
      Arrays.hashCode(table.offsets)
    };
  }

  private void write(Plan plan, DataOutputStream out) throws IOException {
    long[] words = plan.blocks().words;
    writeInts(fingerprint(plan.blocks()), out);
    for (StepStream steps : plan.steps()) {
      steps.writeTo(out);
    }
    writeInts(plan.roots().stream().mapToInt(Integer::intValue).toArray(), out);
    out.writeInt(plan.peakThreads());
    out.writeLong(plan.peakBytes());
    out.writeInt(plan.evidence().size());
    for (Plan.Evidence evidence : plan.evidence()) {
      out.writeUTF(evidence.variable());
      out.writeUTF(evidence.reason());
      out.writeInt(evidence.instruction());
    }
    String caveat = plan.units().caveat();
    out.writeUTF(caveat == null ? "" : caveat);
    out.writeBoolean(plan.units().followed());
    writeInts(plan.units().threadOfUnit(), out);
    writeInts(IntStream.range(0, words.length).filter(plan.blocks()::isUnchecked).toArray(), out);
  }

  private Plan read(DataInputStream in, BlockTable table, StepStore store) throws IOException {
    List<StepStream> steps = new ArrayList<>();
    while (steps.size() < process.summary().threads()) {
      steps.add(StepStream.readFrom(in, store));
    }
    List<Integer> roots = Arrays.stream(readInts(in)).boxed().toList();
    int peakThreads = in.readInt();
    long peakBytes = in.readLong();
    List<Plan.Evidence> evidence = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      evidence.add(new Plan.Evidence(in.readUTF(), in.readUTF(), in.readInt()));
    }
    String caveat = in.readUTF();
    Units units = new Units(in.readBoolean(), readInts(in), caveat.isEmpty() ? null : caveat);
    Arrays.stream(readInts(in)).forEach(table::leaveUnchecked);
    return new Plan(process, table, steps, roots, peakThreads, peakBytes, evidence, units, store);
  }

  private static void writeInts(int[] values, DataOutputStream out) throws IOException {
    out.writeInt(values.length);
    for (int value : values) {
      out.writeInt(value);
    }
  }

  private static int[] readInts(DataInputStream in) throws IOException {
    int[] values = new int[in.readInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = in.readInt();
    }
    return values;
  }
}
