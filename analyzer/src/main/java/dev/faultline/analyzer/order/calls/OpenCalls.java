package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.calls.CallChange.Phase;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Hook;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The hooked calls that each thread is inside, at one moment of a walk. */
public final class OpenCalls {
  private final Set<Hook> withCaller;
  private @Nullable Call[] innermost = new Call[0];

  /**
   * Starts with no open call.
   *
   * @param withCaller the calls whose caller matters; finding it means decoding blocks
   */
  public OpenCalls(Set<Hook> withCaller) {
    this.withCaller = withCaller;
  }

  public @Nullable Call innermost(int thread) {
    return thread < innermost.length ? innermost[thread] : null;
  }

  public boolean isInOpaqueCall(int thread) {
    Call call = innermost(thread);
    return call != null && call.isOpaque();
  }

  /** Follows the cursor's event. Returns what it did to a call that counts, if anything. */
  public @Nullable CallChange follow(Cursor cursor) {
    int thread = cursor.thread;
    if (thread >= innermost.length) {
      innermost = Arrays.copyOf(innermost, 2 * thread + 1);
    }
    Call call = innermost[thread];
    switch (cursor.eventType()) {
      case CALL -> {
        Hook hook = Hook.ofCode(cursor.argument(0));
        return enter(cursor, hook, cursor.argument(1), cursor.argument(2));
      }
      case RETURN -> {
        return leave(thread, Phase.RETURNED, cursor.argument(1));
      }
      case ABANDON -> {
        return leave(thread, Phase.ABANDONED, 0);
      }
      case SIGNAL -> {
        if (call != null) {
          innermost[thread] = new Call(null, 0, 0, Owner.PROGRAM, true, call);
        }
      }
      case SIGNAL_RETURN -> {
        if (call != null && call.hook() == null) {
          innermost[thread] = call.outer();
        }
      }
      default -> {}
    }
    return null;
  }

  private @Nullable CallChange enter(Cursor cursor, Hook hook, long first, long second) {
    int thread = cursor.thread;
    boolean effective = !isInOpaqueCall(thread);
    Owner caller = effective && withCaller.contains(hook) ? cursor.caller() : Owner.LIBC;
    Call outer = innermost[thread];
    if (hook == Hook.ONCE && outer != null && outer.hook() == hook && outer.first() == first) {
      // C11's call_once passes its caller's request on to pthread_once.
      caller = outer.caller();
    } else if (hook == Hook.CHANGES_STATE && outer != null && outer.hook() == hook) {
      // So does ctime to localtime.
      caller = outer.caller();
    }
    Call call = new Call(hook, first, second, caller, effective, outer);
    innermost[thread] = call;
    return effective ? new CallChange(thread, Phase.ENTERED, call, 0) : null;
  }

  private @Nullable CallChange leave(int thread, Phase phase, long result) {
    Call call = innermost[thread];
    while (call != null && call.hook() == null) {
      call = call.outer();
    }
    if (call == null) {
      // A forked child returns from the calls that its parent entered.
      return null;
    }
    innermost[thread] = call.outer();
    return call.effective() ? new CallChange(thread, phase, call, result) : null;
  }
}
