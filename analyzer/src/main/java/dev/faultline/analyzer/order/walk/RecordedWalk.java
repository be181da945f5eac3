package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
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

  /** Decides, every few thousand blocks or events, whether a walk is to go on. */
  @FunctionalInterface
  public interface Limit {
    boolean isReached(RecordedWalk walk);
  }

  private static final int BETWEEN_LIMITS = 1 << 14;

  private record NextTurn(long sequence, Cursor cursor) implements Comparable<NextTurn> {
    @Override
    public int compareTo(NextTurn other) {
      return Long.compare(sequence, other.sequence);
    }
  }

  private final ProcessTrace.ChunkReader reader;
  private final @Nullable ReadAhead readAhead;
  private final ArrayList<Cursor> cursors = new ArrayList<>();
  private final BlockTable table;
  private final @Nullable Unfolder unfolder;
  private final PriorityQueue<NextTurn> pending = new PriorityQueue<>();

  /** The thread of the latest turn, which may go on in a further part of the trace. */
  private @Nullable Cursor latest;

  /** Counts blocks and events, so that two walks of one process agree on when things happen. */
  private long time;

  private long nextLimit;
  private boolean stopped;
  private long chunkCount;
  private long chunksBegun;

  public RecordedWalk(ProcessTrace process, BlockTable table, int jobs) {
    this(process, table, jobs, false);
  }

  /** One that may fold the long stretches. */
  public RecordedWalk(ProcessTrace process, BlockTable table, int jobs, boolean folds) {
    unfolder = folds ? new Unfolder(table) : null;
    this.table = table;
    reader = process.newReader();
    readAhead = jobs > 1 ? new ReadAhead(process) : null;
    extendTo(process);
  }

  /** Takes a longer prefix of the same process, once the table has its blocks. */
  public void extendTo(ProcessTrace process) {
    while (cursors.size() < process.summary().threads()) {
      cursors.add(new Cursor(cursors.size(), reader, readAhead, table, unfolder));
    }
    Chunk unbegun = new Chunk();
    chunkCount = 0;
    for (Cursor cursor : cursors) {
      chunkCount += process.chunkCount(cursor.thread);
      if (cursor.growTo(process.chunkCount(cursor.thread)) && cursor != latest) {
        Chunk first = unbegun;
        if (cursor.hasBegun() && cursor.nextChunk()) {
          first = cursor.chunk;
          chunksBegun++;
        } else {
          reader.readOutline(cursor.thread, 0, first);
        }
        if (first.eventCount == 0 || first.eventTypes[0] != EventType.SLICE) {
          throw new TraceException(
              "thread " + cursor.thread + " of the trace has no start; record it again");
        }
        pending.add(new NextTurn(first.argument(0, 0), cursor));
      }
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

  public long chunkCount() {
    return chunkCount;
  }

  public long chunksBegun() {
    return chunksBegun;
  }

  /** Visits all that it has been given, unless the limit ends the walk for good. Says if it did. */
  public boolean run(Visitor visitor, Limit limit) {
    if (latest != null && !stopped) {
      runTurn(latest, true, visitor, limit);
    }
    while (!pending.isEmpty() && !stopped) {
      latest = pending.remove().cursor();
      runTurn(latest, false, visitor, limit);
    }
    return !stopped;
  }

  @Override
  public void close() {
    reader.close();
    if (readAhead != null) {
      readAhead.close();
    }
  }

  private void runTurn(Cursor cursor, boolean resumes, Visitor visitor, Limit limit) {
    boolean begun = resumes;
    while (true) {
      if (time >= nextLimit) {
        nextLimit = time + BETWEEN_LIMITS;
        stopped = limit.isReached(this);
        if (stopped) {
          return;
        }
      }
      Chunk chunk = cursor.chunk;
      boolean hasEvent = cursor.event < chunk.eventCount;
      int end = chunk.endOf(cursor.event);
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
        chunksBegun++;
      } else if (begun && cursor.eventType() == EventType.SLICE) {
        pending.add(new NextTurn(cursor.argument(0), cursor));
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
