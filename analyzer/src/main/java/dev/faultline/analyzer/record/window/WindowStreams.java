package dev.faultline.analyzer.record.window;

import dev.faultline.analyzer.record.ring.StreamSink;
import dev.faultline.trace.event.EventType;
import org.jspecify.annotations.Nullable;

/** Sends what comes before the window through a {@link WindowStart}, and the rest to the filter. */
public final class WindowStreams implements StreamSink {
  public final BlockShapes shapes = new BlockShapes();

  private final InterestFilter filter;
  private @Nullable WindowStart windowStart;
  private StreamSink next;

  /** An image that starts outside the window says so before its first block. */
  private boolean began;

  public WindowStreams(StreamSink streams) {
    filter = new InterestFilter(streams, shapes);
    next = filter;
  }

  public boolean reachedWindow() {
    return began && windowStart == null;
  }

  @Override
  public void switchTo(int thread) {
    next.switchTo(thread);
  }

  @Override
  public void addBlocks(long[] words, int start, int count) {
    began |= windowStart == null;
    next.addBlocks(words, start, count);
  }

  @Override
  public void addEvent(EventType type, long a, long b, long c, long d) {
    if (type != EventType.INTEREST) {
      next.addEvent(type, a, b, c, d);
      return;
    }
    if (windowStart != null) {
      windowStart.writeTo(filter);
      windowStart = null;
    } else if (!began) {
      windowStart = new WindowStart(shapes);
    }
    began = true;
    filter.addEvent(type, a, b, c, d);
    next = windowStart == null ? filter : windowStart;
  }

  /** Passes on what is held back. An image that never reaches the window keeps only its count. */
  public void flush(boolean last) {
    if (last && windowStart != null) {
      filter.addEvent(EventType.INSTRUCTIONS, windowStart.instructions(), 0, 0, 0);
    }
    filter.flush();
  }
}
