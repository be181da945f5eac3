package dev.faultline.analyzer.record;

import dev.faultline.trace.event.EventType;
import java.nio.LongBuffer;
import org.jspecify.annotations.Nullable;

/** Sends what comes before the window through a {@link Prelude}, and the rest to the filter. */
final class WindowStreams implements StreamSink {
  final BlockShapes shapes = new BlockShapes();

  private final InterestFilter filter;
  private @Nullable Prelude prelude;
  private StreamSink next;

  /** An image that starts outside the window says so before its first block. */
  private boolean began;

  WindowStreams(StreamSink streams) {
    filter = new InterestFilter(streams, shapes);
    next = filter;
  }

  boolean reachedWindow() {
    return began && prelude == null;
  }

  @Override
  public void switchTo(int thread) {
    next.switchTo(thread);
  }

  @Override
  public void addBlocks(LongBuffer words, int start, int count) {
    began |= prelude == null;
    next.addBlocks(words, start, count);
  }

  @Override
  public void addEvent(EventType type, long a, long b, long c, long d) {
    if (type != EventType.INTEREST) {
      next.addEvent(type, a, b, c, d);
      return;
    }
    if (prelude != null) {
      prelude.writeTo(filter);
      prelude = null;
    } else if (!began) {
      prelude = new Prelude(shapes);
    }
    began = true;
    filter.addEvent(type, a, b, c, d);
    next = prelude == null ? filter : prelude;
  }

  /** Passes on what is held back. An image that never reaches the window keeps only its count. */
  void flush(boolean last) {
    if (last && prelude != null) {
      filter.addEvent(EventType.INSTRUCTIONS, prelude.instructions(), 0, 0, 0);
    }
    filter.flush();
  }
}
