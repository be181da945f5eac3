package dev.faultline.analyzer.record.window;

import dev.faultline.analyzer.record.ring.StreamSink;
import dev.faultline.trace.event.EventType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The events before the window that still matter, in order, each with its call stack. Any of them
 * can be forgotten.
 */
final class KeptEvents {
  /** A call: the block that made it, and where its return address lies. */
  static final class Frame {
    final long[] block;
    final long slot;
    final @Nullable Frame caller;

    /** The block that returned from it, if one has. Whose code that is tells who calls next. */
    long[] ending = NO_BLOCK;

    Frame(long[] block, long slot, @Nullable Frame caller) {
      this.block = block;
      this.slot = slot;
      this.caller = caller;
    }
  }

  /** A thread's latest block, which is empty after a call, and its stack before and after it. */
  @SuppressWarnings("ArrayRecordComponent")
  record Place(int thread, @Nullable Frame before, long[] block, @Nullable Frame after) {
    static Place inside(int thread, @Nullable Frame stack) {
      return new Place(thread, stack, NO_BLOCK, stack);
    }
  }

  /** A place, and the event that happened there, if any. */
  static final class KeptEvent {
    private final Place place;
    private final @Nullable EventType type;
    private final long[] arguments;
    private KeptEvent earlier = this;
    private KeptEvent later = this;

    private KeptEvent(Place place, @Nullable EventType type, long... arguments) {
      this.place = place;
      this.type = type;
      this.arguments = arguments;
    }

    void forget() {
      earlier.later = later;
      later.earlier = earlier;
      earlier = this;
      later = this;
    }
  }

  private static final long[] NO_BLOCK = {};

  private final KeptEvent ends = new KeptEvent(Place.inside(-1, null), null);

  KeptEvent add(Place place, @Nullable EventType type, long... arguments) {
    KeptEvent event = new KeptEvent(place, type, arguments);
    event.earlier = ends.earlier;
    event.later = ends;
    ends.earlier.later = event;
    ends.earlier = event;
    return event;
  }

  /** Writes them as a run, with the calls and returns that lead from each stack to the next. */
  void writeTo(StreamSink sink) {
    Map<Integer, @Nullable Frame> stacks = new HashMap<>();
    int thread = -1;
    for (KeptEvent event = ends.later; event != ends; event = event.later) {
      Place place = event.place;
      if (place.thread != thread) {
        thread = place.thread;
        sink.switchTo(thread);
      }
      move(sink, stacks.put(thread, place.after), place.before);
      write(sink, place.block);
      if (event.type != null) {
        long[] words = event.arguments;
        sink.addEvent(event.type, words[0], words[1], words[2], words[3]);
      }
    }
  }

  private static void move(StreamSink sink, @Nullable Frame from, @Nullable Frame to) {
    Deque<Frame> entered = new ArrayDeque<>();
    @Nullable Frame outermostLeft = null;
    while (from != to) {
      if (to != null && (from == null || to.slot <= from.slot)) {
        entered.push(to);
        to = to.caller;
      } else if (from != null) {
        outermostLeft = from;
        from = from.caller;
      }
    }
    if (outermostLeft != null) {
      write(sink, outermostLeft.ending);
    }
    entered.forEach(frame -> write(sink, frame.block));
  }

  private static void write(StreamSink sink, long[] block) {
    if (block.length > 0) {
      sink.addBlocks(block, 0, block.length);
    }
  }
}
