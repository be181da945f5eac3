package dev.faultline.trace.store;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.MalformedException;
import dev.faultline.trace.codec.TableDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A trace on disk. Opening checks every record but the chunks, which are checked when read. */
final class StoredTrace implements Trace {
  static final String STOPPED_EARLY = "the recording stopped before the program did";

  private final Path folder;
  private final QueueFile file;
  private final List<String> command;
  private final List<String> declaredFunctions;
  private final List<StoredProcess> processes = new ArrayList<>();
  private final List<String> caveats = new ArrayList<>();
  private long version;
  private int headerRecord;
  private boolean ended;
  private @Nullable String damage;

  StoredTrace(Path folder, QueueFile file) {
    this.folder = folder;
    this.file = file;
    while (headerRecord < file.entries().size()
        && file.entries().get(headerRecord).kind() == RecordKind.PART) {
      headerRecord++;
    }
    try {
      ByteSource header = readHeader();
      command = header.texts();
      declaredFunctions = header.texts();
    } catch (MalformedException e) {
      throw new TraceException(
          folder + " is empty, damaged at its start, or not a Faultline trace; record it again", e);
    }
    readRecords();
    processes.removeIf(process -> process.summary().threads() == 0);
    if (processes.isEmpty()) {
      throw new TraceException(
          folder + " holds no events: " + whyIncomplete() + "; record it again");
    }
    if (version == 1 && hasThreadsInCoarseOrder()) {
      caveats.add(TraceStore.COARSE_ORDER_CAVEAT);
    }
    if (!ended) {
      processes.forEach(StoredProcess::markIncomplete);
      caveats.add(0, incomplete(whyIncomplete()));
    }
  }

  @Override
  public List<String> command() {
    return command;
  }

  @Override
  public long storedBytes() {
    return file.end();
  }

  @Override
  public List<ProcessTrace> processes() {
    return List.copyOf(processes);
  }

  @Override
  public List<String> caveats() {
    return List.copyOf(caveats);
  }

  @Override
  public void close() {
    file.close();
  }

  /** The damage at which opening stopped. */
  Optional<String> damage() {
    return Optional.ofNullable(damage);
  }

  /** Format 1 has one other order, and only a caveat tells of it. */
  private boolean hasThreadsInCoarseOrder() {
    return processes.stream().anyMatch(process -> process.summary().threads() > 1)
        && caveats.stream().noneMatch(text -> text.startsWith("Synchronisation was made determ"));
  }

  static String incomplete(String reason) {
    return "The trace is incomplete: " + reason + ".";
  }

  private String whyIncomplete() {
    return damage == null ? STOPPED_EARLY : damage;
  }

  private ByteSource readHeader() {
    MalformedException.unless(headerRecord < file.entries().size(), "there is no header");
    ByteSource header = file.read(headerRecord);
    MalformedException.unless(header.text().equals(TraceStore.SIGNATURE), "there is no header");
    version = header.number();
    if (version < 1 || version > TraceStore.FORMAT_VERSION) {
      throw new TraceException(
          "%s has trace format %d, and this Faultline reads up to format %d; use the version that recorded it"
              .formatted(folder, version, TraceStore.FORMAT_VERSION));
    }
    return header;
  }

  private void readRecords() {
    int record = headerRecord + 1;
    try {
      for (; record < file.entries().size() && !ended; record++) {
        readRecord(record, file.entries().get(record));
      }
      if (!ended && !file.wasLeftUnfinished()) {
        damage = "it is cut short or damaged at byte " + file.end();
      }
    } catch (MalformedException e) {
      damage = "record " + record + " is damaged (" + e.getMessage() + ")";
    }
  }

  private void readRecord(int record, QueueFile.Entry entry) {
    if (entry.kind() == RecordKind.CHUNK || entry.kind() == RecordKind.PART) {
      return;
    }
    ByteSource in = file.read(record);
    switch (entry.kind()) {
      case PROCESS -> {
        int number = processes.size();
        processes.add(new StoredProcess(folder, file::read, number, in.texts(), declaredFunctions));
      }
      case TABLES ->
          processOf(entry).addTables(tables -> TableDecoder.decode(file.read(record), tables));
      case CHECKPOINT -> processOf(entry).commit(Checkpoint.decode(in, record));
      case CAVEAT -> caveats.add(in.text());
      case END -> {
        MalformedException.unless(
            in.number() == record && in.number() == processes.size(), "its counts are wrong");
        ended = true;
      }
      default -> throw new MalformedException("it is out of place");
    }
  }

  private StoredProcess processOf(QueueFile.Entry entry) {
    MalformedException.unless(
        entry.process() >= 0 && entry.process() < processes.size(), "its process is unknown");
    return processes.get(entry.process());
  }
}
