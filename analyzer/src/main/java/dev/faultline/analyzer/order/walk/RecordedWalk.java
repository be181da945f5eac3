package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** Visits a process's blocks and events in the order that they ran. */
public final class RecordedWalk implements AutoCloseable {
  /** Hears the walk. */
  public interface Visitor {
    /** The thread runs its blocks up to {@code end}. The visitor may move the cursor along them. */
    void blocks(Cursor cursor, int end);

    void event(Cursor cursor);
  }

  private record NextTurn(long sequence, int thread) {}

  private final ProcessTrace process;
  private final ProcessTrace.ChunkReader reader;
  private final @Nullable ReadAhead readAhead;
  private final List<Cursor> cursors = new ArrayList<>();
  private final PriorityQueue<NextTurn> pending =
      new PriorityQueue<>(Comparator.comparingLong(NextTurn::sequence));

  /** Counts blocks and events, so that two walks of one process agree on when things happen. */
  private long time;

  public RecordedWalk(ProcessTrace process, BlockTable table, int jobs) {
    this.process = process;
    reader = process.newReader();
    readAhead = jobs > 1 ? new ReadAhead(process) : null;
    for (int thread = 0; thread < process.summary().threads(); thread++) {
      cursors.add(new Cursor(thread, process.chunkCount(thread), reader, readAhead, table));
    }
  }

  public int threadCount() {
    return cursors.size();
  }

  /** A thread's number from an event, or -1 if the trace ends before that thread begins. */
  public int threadNumber(long argument) {
    return argument >= 0 && argument < threadCount() ? (int) argument : -1;
  }

  public Cursor cursor(int thread) {
    return cursors.get(thread);
  }

  /** The time of the current event, or of the first block now being visited. */
  public long time() {
    return time;
  }

  public void run(Visitor visitor) {
    Chunk first = new Chunk();
    for (Cursor cursor : cursors) {
      if (process.chunkCount(cursor.thread) == 0) {
        cursor.nextChunk();
        continue;
      }
      reader.readOutline(cursor.thread, 0, first);
      if (first.eventCount == 0 || first.eventTypes[0] != EventType.SLICE) {
        throw new TraceException(
            "thread " + cursor.thread + " of the trace has no start; record it again");
      }
      pending.add(new NextTurn(first.argument(0, 0), cursor.thread));
    }
    while (!pending.isEmpty()) {
      runTurn(cursors.get(pending.remove().thread()), visitor);
    }
  }

  @Override
  public void close() {
    reader.close();
    if (readAhead != null) {
      readAhead.close();
    }
  }

  private void runTurn(Cursor cursor, Visitor visitor) {
    boolean begun = false;
    while (true) {
      Chunk chunk = cursor.chunk;
      boolean hasEvent = cursor.event < chunk.eventCount;
      int end = hasEvent ? chunk.eventPositions[cursor.event] : chunk.blockCount;
      int count = end - cursor.block;
      if (count > 0) {
        visitor.blocks(cursor, end);
        cursor.block = end;
        time += count;
      }
      if (!hasEvent) {
        if (!cursor.nextChunk()) {
          return;
        }
      } else if (begun && cursor.eventType() == EventType.SLICE) {
        pending.add(new NextTurn(cursor.argument(0), cursor.thread));
        return;
      } else {
        begun = true;
        visitor.event(cursor);
        cursor.event++;
        time++;
      }
    }
  }
}
