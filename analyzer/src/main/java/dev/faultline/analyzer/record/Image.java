package dev.faultline.analyzer.record;

import dev.faultline.analyzer.record.ring.CodeTables;
import dev.faultline.analyzer.record.ring.Describer;
import dev.faultline.analyzer.record.ring.Encoders;
import dev.faultline.analyzer.record.ring.Protocol.RecordKind;
import dev.faultline.analyzer.record.ring.Ring;
import dev.faultline.analyzer.record.ring.StreamSink;
import dev.faultline.analyzer.record.ring.ThreadStreams;
import dev.faultline.analyzer.record.window.WindowStreams;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.codec.Tables;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.store.ProcessWriter;
import dev.faultline.trace.store.TraceWriter;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Moves one process image's records from its ring into the trace. */
final class Image implements Ring.Handler {
  private static final int DEFINITION_BATCH_WORDS = 1 << 15;
  private static final String EVENT_PREFIX = "EVENT_";
  private static final Map<RecordKind, EventType> EVENTS = new EnumMap<>(RecordKind.class);

  static {
    for (RecordKind kind : RecordKind.values()) {
      if (kind.name().startsWith(EVENT_PREFIX)) {
        EVENTS.put(kind, EventType.valueOf(kind.name().substring(EVENT_PREFIX.length())));
      }
    }
  }

  final Ring ring;

  private final Describer describer;
  private final Warnings warnings;
  private final ProcessWriter writer;
  private final CodeTables tables;
  private final ThreadStreams streams;
  private final @Nullable WindowStreams window;
  private final StreamSink sink;
  private final String program;

  private final List<MappedFile> files = new ArrayList<>();
  private int describedFiles;
  private final LongBuffer definitions = LongBuffer.allocate(DEFINITION_BATCH_WORDS);
  private boolean changed;

  /** Whether the recorder has seen a deadlock. */
  boolean isDeadlocked;

  /** Whether Faultline has killed its process. */
  boolean wasEnded;

  Image(
      Ring ring,
      TraceWriter trace,
      Encoders encoders,
      Describer describer,
      Warnings warnings,
      boolean filters) {
    this.ring = ring;
    this.describer = describer;
    this.warnings = warnings;

    List<String> command = ring.command();
    program = command.get(0);
    writer = trace.addProcess(command);
    tables = describer.newTables();
    streams = new ThreadStreams(encoders, ring, writer);
    window = filters ? new WindowStreams(streams) : null;
    sink = window == null ? streams : window;
  }

  String program() {
    return program;
  }

  long accesses() {
    return streams.accesses();
  }

  boolean reachedWindow() {
    return window == null || window.reachedWindow();
  }

  boolean drain() {
    long stop = ring.nextStop();
    if (window != null) {
      // The filter needs the facts about a block before its first execution.
      ring.peek(stop, this::learnCode);
      describeNewCode();
    }
    boolean any = ring.drain(stop, this);
    changed |= any;
    return any;
  }

  /** Makes everything that was drained readable, should the recording stop here. */
  void checkpoint(boolean complete) {
    if (changed || complete) {
      if (window != null) {
        window.flush(complete);
      }
      describeNewCode();
      describer.submit(streams.checkpoint(complete));
      changed = false;
    }
  }

  @Override
  public void record(RecordKind kind, int start, int length) {
    EventType event = EVENTS.get(kind);
    if (kind == RecordKind.RECORD_BLOCKS) {
      sink.addBlocks(ring.words, start, length);
    } else if (event != null) {
      isDeadlocked |= event == EventType.DEADLOCK;
      addEvent(event, start, length);
    } else {
      control(kind, start, length);
    }
  }

  private void addEvent(EventType type, int start, int length) {
    long a = length > 0 ? ring.words[start] : 0;
    long b = length > 1 ? ring.words[start + 1] : 0;
    long c = length > 2 ? ring.words[start + 2] : 0;
    long d = length > 3 ? ring.words[start + 3] : 0;
    sink.addEvent(type, a, b, c, d);
  }

  private void control(RecordKind kind, int start, int length) {
    switch (kind) {
      case RECORD_SWITCH -> sink.switchTo((int) ring.words[start]);
      case RECORD_LEFT_OUT -> addEvent(EventType.INSTRUCTIONS, start, length);
      case RECORD_SKIPPED -> warnings.skipped(ring.words[start]);
      case RECORD_WHAT_ORDERS -> Objects.requireNonNull(window).shapes.tell(ring, start, length);
      case RECORD_DEFINITION, RECORD_FILE -> {
        if (window == null) {
          learnCode(kind, start, length);
        }
      }
      case RECORD_UNSUPPORTED -> {
        Instruction instruction = CodeTables.readInstruction(LongBuffer.wrap(ring.words), start);
        boolean generated = instruction.file() == Instruction.NO_FILE;
        warnings.unsupported(instruction, generated ? null : files.get(instruction.file()));
      }
      case RECORD_UNTRACED -> warnings.untraced(ring.text(start));
      case RECORD_TURNS -> warnings.turns(ring.words[start], ring.words[start + 1]);
      case RECORD_PADDING -> {}
      default -> throw new IllegalStateException("the program wrote over the recorder's memory");
    }
  }

  private void learnCode(RecordKind kind, int start, int length) {
    if (kind == RecordKind.RECORD_DEFINITION) {
      define(start, length);
    } else if (kind == RecordKind.RECORD_FILE) {
      boolean main = ring.words[start + 1] != 0;
      files.add(new MappedFile(ring.text(start), ring.words[start], main, FileFacts.UNKNOWN));
    }
  }

  private void define(int start, int length) {
    if (definitions.remaining() < length) {
      describeNewCode();
    }
    long header = ring.words[start];
    streams.defineBlock(CodeTables.instructionCount(header), CodeTables.accessCount(header));
    definitions.put(ring.words, start, length);
  }

  private void describeNewCode() {
    List<MappedFile> newFiles = List.copyOf(files.subList(describedFiles, files.size()));
    if (newFiles.isEmpty() && definitions.position() == 0) {
      return;
    }
    LongBuffer batch = LongBuffer.wrap(Arrays.copyOf(definitions.array(), definitions.position()));
    describedFiles = files.size();
    definitions.clear();
    describer.submit(
        () -> {
          Tables added = tables.add(newFiles, batch);
          writer.addTables(added);
          if (window != null) {
            for (Block block : added.blocks()) {
              window.shapes.define(block, tables);
            }
          }
        });
    if (window != null) {
      describer.awaitIdle();
    }
  }
}
