package dev.faultline.trace.store;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.ChunkDecoder;
import dev.faultline.trace.codec.MalformedException;
import dev.faultline.trace.codec.Tables;
import dev.faultline.trace.event.Chunk;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** One process image of a stored trace, up to its last checkpoint. */
final class StoredProcess implements ProcessTrace {
  private static final int[] NO_CHUNKS = {0};

  private final Path folder;
  private final IntFunction<ByteSource> records;
  private final int number;
  private final List<String> declaredFunctions;

  /** Each adds a further part of the tables. */
  private final List<Consumer<Tables>> tableParts = new ArrayList<>();

  private int committedTables;

  /** For each thread, how many chunks it has and then their record numbers. */
  private final List<int[]> chunkRecords = new ArrayList<>();

  private Summary summary;

  /** A script's trace may hold thousands of images, whose tables would not all fit at once. */
  private SoftReference<@Nullable Program> program = new SoftReference<>(null);

  StoredProcess(
      Path folder,
      IntFunction<ByteSource> records,
      int number,
      List<String> command,
      List<String> declared) {
    this.folder = folder;
    this.records = records;
    this.number = number;
    declaredFunctions = declared;
    summary = new Summary(command, 0, 0, 0, false);
  }

  synchronized void addTables(Consumer<Tables> part) {
    tableParts.add(part);
  }

  /** Saves memory. Only the summary may be asked for from now on. */
  synchronized void dropTables() {
    tableParts.clear();
    committedTables = 0;
    program.clear();
  }

  synchronized void commit(Checkpoint checkpoint) {
    MalformedException.unless(checkpoint.threads() >= chunkRecords.size(), "it loses threads");
    while (chunkRecords.size() < checkpoint.threads()) {
      chunkRecords.add(NO_CHUNKS);
    }
    int[] chunks = checkpoint.chunks();
    for (int at = 0; at < chunks.length; at += 2) {
      int[] numbers = chunkRecords.get(chunks[at]);
      if (numbers[0] + 1 == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * numbers.length);
        chunkRecords.set(chunks[at], numbers);
      }
      numbers[++numbers[0]] = chunks[at + 1];
    }
    if (committedTables != tableParts.size()) {
      program.clear();
    }
    committedTables = tableParts.size();
    summary =
        new Summary(
            summary.command(),
            checkpoint.threads(),
            checkpoint.instructions(),
            checkpoint.accesses(),
            checkpoint.complete());
  }

  synchronized void markIncomplete() {
    summary =
        new Summary(
            summary.command(),
            summary.threads(),
            summary.instructions(),
            summary.accesses(),
            false);
  }

  @Override
  public synchronized Summary summary() {
    return summary;
  }

  @Override
  public synchronized Program program() {
    Program known = program.get();
    if (known != null) {
      return known;
    }
    Tables tables = new Tables();
    try {
      tableParts.subList(0, committedTables).forEach(part -> part.accept(tables));
    } catch (MalformedException e) {
      throw damaged("its table of code", e);
    }
    known =
        new Program(
            Collections.unmodifiableList(tables.files()),
            Collections.unmodifiableList(tables.instructions()),
            Collections.unmodifiableList(tables.blocks()),
            declaredFunctions);
    program = new SoftReference<>(known);
    return known;
  }

  @Override
  public synchronized int chunkCount(int thread) {
    return chunkRecords.get(thread)[0];
  }

  @Override
  public ChunkReader newReader() {
    return new Reader();
  }

  /** The process as it is now, whatever is committed later. Its readers can read that too. */
  synchronized ProcessTrace prefix() {
    int[] counts = new int[chunkRecords.size()];
    Arrays.setAll(counts, this::chunkCount);
    return new Prefix(summary, program(), counts, this);
  }

  private synchronized int recordOf(int thread, int index) {
    return chunkRecords.get(thread)[1 + Objects.checkIndex(index, chunkCount(thread))];
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Prefix(Summary summary, Program program, int[] chunkCounts, ProcessTrace whole)
      implements ProcessTrace {
    @Override
    public int chunkCount(int thread) {
      return chunkCounts[thread];
    }

    @Override
    public ChunkReader newReader() {
      return whole.newReader();
    }
  }

  private TraceException damaged(String part, MalformedException cause) {
    return new TraceException(
        "%s is damaged in process %d, %s: %s; copy or record it again"
            .formatted(folder, number, part, cause.getMessage()),
        cause);
  }

  private final class Reader implements ChunkReader {
    private final ChunkDecoder decoder = new ChunkDecoder(new int[0]);
    private int[] baseCounts = {};

    @Override
    public void read(int thread, int index, Chunk into) {
      read(thread, index, into, false);
    }

    @Override
    public void read(int thread, int index, Chunk into, boolean folds) {
      decode(thread, index, bytes -> decoder.decode(bytes, into, folds));
    }

    @Override
    public void readOutline(int thread, int index, Chunk into) {
      decode(thread, index, bytes -> decoder.decodeOutline(bytes, into));
    }

    @Override
    public void readBlocks(int thread, int index, Chunk into) {
      decode(thread, index, bytes -> decoder.decodeBlocks(bytes, into));
    }

    @Override
    public void close() {
      decoder.close();
    }

    private void decode(int thread, int index, Consumer<ByteSource> decoding) {
      int record = recordOf(thread, index);
      List<Block> blocks = program().blocks();
      if (blocks.size() > baseCounts.length) {
        int known = baseCounts.length;
        baseCounts = Arrays.copyOf(baseCounts, blocks.size());
        for (int block = known; block < baseCounts.length; block++) {
          baseCounts[block] = blocks.get(block).baseCount();
        }
        decoder.knowBlocks(baseCounts);
      }
      try {
        decoding.accept(records.apply(record));
      } catch (MalformedException e) {
        throw damaged("thread " + thread + ", chunk " + index, e);
      }
    }
  }
}
