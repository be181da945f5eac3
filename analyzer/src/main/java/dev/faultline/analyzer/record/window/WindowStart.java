package dev.faultline.analyzer.record.window;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.record.ring.StreamSink;
import dev.faultline.analyzer.record.window.BlockShapes.Shape;
import dev.faultline.analyzer.record.window.CallsAtWindowStart.Group;
import dev.faultline.analyzer.record.window.KeptEvents.Frame;
import dev.faultline.analyzer.record.window.KeptEvents.KeptEvent;
import dev.faultline.analyzer.record.window.KeptEvents.Place;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.Annotation;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.Tasking;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Boils what comes before the window down to a short run that ends in the same state: the same
 * threads, stacks, memory, open calls and held locks, and the same words known to be atomic.
 *
 * <p>No chain of synchronisation between two later accesses can pass through it, so it need keep no
 * order of its own.
 */
final class WindowStart implements StreamSink {
  private static final long SYSTEM_CALL_FUTEX = 202;
  private static final long SYSTEM_CALL_ARCH_PRCTL = 158;

  private static final class Position {
    final int thread;
    Place place;
    @Nullable Group call;
    @Nullable KeptEvent systemCall;
    final ArrayDeque<KeptEvent> openMpCalls = new ArrayDeque<>();

    Position(int thread) {
      this.thread = thread;
      place = Place.inside(thread, null);
    }
  }

  private final BlockShapes shapes;
  private final KeptEvents kept = new KeptEvents();
  private final CallsAtWindowStart calls = new CallsAtWindowStart();
  private final AnnotationsAtWindowStart annotations = new AnnotationsAtWindowStart();
  private final Map<Integer, Position> live = new TreeMap<>();

  /** For each word, the latest evidence that threads synchronise through it. */
  private final LongObjectHashMap<KeptEvent> evidence = new LongObjectHashMap<>();

  private Position here = new Position(0);
  private long instructions;

  WindowStart(BlockShapes shapes) {
    this.shapes = shapes;
    live.put(0, here);
  }

  long instructions() {
    return instructions;
  }

  @Override
  public void switchTo(int thread) {
    here = live.computeIfAbsent(thread, Position::new);
  }

  @Override
  public void addBlocks(long[] words, int start, int count) {
    for (int at = start, next; at < start + count; at = next) {
      long head = words[at];
      next = at + 1 + RawChunk.baseCountOf(head);
      follow(shapes.of(head), Arrays.copyOfRange(words, at, next), words, at + 1);
    }
  }

  @Override
  public void addEvent(EventType type, long a, long b, long c, long d) {
    switch (type) {
      case READ_RANGE, WRITE_RANGE, SEND, RECEIVE, FUTEX, BAD_DESCRIPTOR -> {}
      case TASKING -> tasking(Tasking.ofCode(a), b, c, d);
      case ANNOTATION ->
          annotations.follow(here.thread, Annotation.ofCode(a), b, c, add(type, a, b, c, d));
      case INSTRUCTIONS -> instructions += a;
      case CALL -> enter(Hook.ofCode(a), b, c, add(type, a, b, c, d));
      case RETURN, ABANDON -> leave(type == EventType.RETURN, b, add(type, a, b, c, d));
      case SYSCALL -> systemCall(a, b, add(type, a, b, c, d));
      default -> {
        add(type, a, b, c, d);
        Group call = here.call;
        if (call != null) {
          call.pinned = true;
        }
        if (type == EventType.EXIT) {
          live.remove(here.thread);
        }
      }
    }
  }

  /** Ends with every live thread where it is now, and the current one running. */
  void writeTo(StreamSink sink) {
    for (Position position : live.values()) {
      if (position != here) {
        kept.add(position.place, null);
      }
    }
    if (live.containsKey(here.thread)) {
      kept.add(here.place, null);
    }
    kept.writeTo(sink);
  }

  private void follow(Shape shape, long[] block, long[] words, int bases) {
    instructions += shape.instructions;
    Frame stack = here.place.after();
    if (shape.exit == Block.Exit.JUMP) {
      here.place = new Place(here.thread, stack, block, stack);
    } else {
      long slot = BlockShapes.address(shape.accesses[shape.accesses.length - 1], words, bases);
      Frame caller = above(slot, stack);
      here.place =
          shape.exit == Block.Exit.CALL
              ? Place.inside(here.thread, new Frame(block, slot, caller))
              : new Place(here.thread, above(slot - 1, stack), block, caller);
    }
    if (shape.exit == Block.Exit.RETURN) {
      for (Frame left = stack; left != null && left != here.place.after(); left = left.caller) {
        left.ending = block;
      }
    }
    if (shape.locked && !isInOpaqueCall()) {
      for (Block.Access access : shape.accesses) {
        if (access.locked() && access.write()) {
          noteEvidence(BlockShapes.address(access, words, bases), kept.add(here.place, null));
        }
      }
    }
  }

  private static @Nullable Frame above(long slot, @Nullable Frame stack) {
    Frame frame = stack;
    while (frame != null && frame.slot <= slot) {
      frame = frame.caller;
    }
    return frame;
  }

  private KeptEvent add(EventType type, long... arguments) {
    return kept.add(here.place, type, arguments);
  }

  private boolean isInOpaqueCall() {
    return here.call != null && here.call.hook.isOpaque();
  }

  private void enter(Hook hook, long first, long second, KeptEvent event) {
    Group call = here.call;
    if (call != null && call.hook.isOpaque()) {
      call.nested++;
    } else {
      call = new Group(hook, first, second, call);
      here.call = call;
      calls.entered(call);
    }
    call.kept.add(event);
  }

  private void leave(boolean returned, long result, KeptEvent event) {
    Group call = here.call;
    if (call == null) {
      // A forked child returns from the calls that its parent entered.
      event.forget();
      return;
    }
    call.kept.add(event);
    if (call.nested-- == 0) {
      here.call = call.outer;
      calls.ended(here.thread, call, returned, result);
    }
  }

  /** Only the calls to and from OpenMP that are still open stay. */
  private void tasking(Tasking operation, long a, long b, long c) {
    if (operation == Tasking.RETURN) {
      if (!here.openMpCalls.isEmpty()) {
        here.openMpCalls.pop().forget();
      }
    } else if (operation != Tasking.DEPEND && !operation.isSpawning()) {
      here.openMpCalls.push(add(EventType.TASKING, operation.code(), a, b, c));
    }
  }

  /** A thread's latest one stays, since the thread may still be in it. */
  private void systemCall(long number, long first, KeptEvent event) {
    if (here.systemCall != null) {
      here.systemCall.forget();
      here.systemCall = null;
    }
    if (number == SYSTEM_CALL_FUTEX && !isInOpaqueCall()) {
      noteEvidence(first, event);
    } else if (number != SYSTEM_CALL_ARCH_PRCTL) {
      if (here.call == null) {
        here.systemCall = event;
      } else {
        here.call.kept.add(event);
      }
    }
  }

  private void noteEvidence(long word, KeptEvent event) {
    KeptEvent before = evidence.put(word, event);
    if (before != null) {
      before.forget();
    }
  }
}
