package dev.faultline.trace.store;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A trace that is read while it is written, by the same Java runtime. Its tables are never decoded,
 * and a chunk comes from memory until it is on disk. Any thread may call it.
 */
public final class LiveTrace implements Trace {
  /** Whether all of it must go to disk, and not only the chunks that memory has no room for. */
  public final boolean isKept;

  private final Path folder;
  private final List<String> command;
  private final ObjIntConsumer<LiveTrace> follower;
  private final List<StoredProcess> processes = new ArrayList<>();
  private final List<String> caveats = new ArrayList<>();
  private final Map<Integer, byte[]> unwritten = new HashMap<>();
  private @Nullable QueueFile file;
  private long bytes;
  private boolean ended;

  /**
   * Makes one for a {@link TraceWriter} to fill.
   *
   * @param follower hears the number of each process that has reached a checkpoint
   */
  public LiveTrace(
      Path folder, boolean isKept, List<String> command, ObjIntConsumer<LiveTrace> follower) {
    this.folder = folder;
    this.isKept = isKept;
    this.command = command;
    this.follower = follower;
  }

  /** A process, which goes on growing. */
  public synchronized ProcessTrace process(int number) {
    return processes.get(number);
  }

  /** The same up to its latest checkpoint. */
  public ProcessTrace prefix(int number) {
    return stored(number).prefix();
  }

  /** Says that nothing but the summary of an ended process is needed any more. */
  public void release(int number) {
    stored(number).dropTables();
  }

  @Override
  public List<String> command() {
    return command;
  }

  @Override
  public synchronized long storedBytes() {
    return bytes;
  }

  @Override
  public synchronized List<ProcessTrace> processes() {
    List<ProcessTrace> begun = new ArrayList<>(processes);
    begun.removeIf(process -> process.summary().threads() == 0);
    if (begun.isEmpty()) {
      throw new TraceException(StoredTrace.STOPPED_EARLY);
    }
    return begun;
  }

  @Override
  public synchronized List<String> caveats() {
    return List.copyOf(caveats);
  }

  @Override
  public synchronized void close() {
    if (file != null) {
      file.close();
    }
  }

  synchronized void addProcess(List<String> words, List<String> declaredFunctions) {
    processes.add(
        new StoredProcess(folder, this::read, processes.size(), words, declaredFunctions));
  }

  void addTables(int process, Tables added) {
    stored(process)
        .addTables(
            tables -> {
              tables.files().addAll(added.files());
              tables.instructions().addAll(added.instructions());
              tables.blocks().addAll(added.blocks());
            });
  }

  void commit(int process, Checkpoint checkpoint) {
    stored(process).commit(checkpoint);
    follower.accept(this, process);
  }

  synchronized void addRecord(int number, byte[] record) {
    unwritten.put(number, record);
    bytes += record.length;
  }

  synchronized void written(int number) {
    unwritten.remove(number);
  }

  synchronized void addCaveat(String sentence) {
    caveats.add(sentence);
  }

  synchronized void addEnd() {
    ended = true;
  }

  /** Nothing more will be written. */
  synchronized void finish() {
    if (!ended) {
      processes.forEach(StoredProcess::markIncomplete);
      caveats.add(0, StoredTrace.incomplete(StoredTrace.STOPPED_EARLY));
    }
  }

  private synchronized StoredProcess stored(int number) {
    return processes.get(number);
  }

  private synchronized ByteSource read(int number) {
    byte[] record = unwritten.get(number);
    if (record != null) {
      return new ByteSource(record, Envelope.BYTES, record.length);
    }
    try {
      file = file == null ? new QueueFile(folder.resolve(TraceStore.QUEUE_FILE)) : file;
      if (number >= file.entries().size()) {
        file.scan();
      }
      return file.read(number);
    } catch (IOException failure) {
      throw new TraceException("cannot read " + folder + ": " + failure.getMessage(), failure);
    }
  }
}
