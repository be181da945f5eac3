package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Hook;
import org.jspecify.annotations.Nullable;

/**
 * A hooked call that has not returned.
 *
 * @param hook null for a signal handler, which suspends the calls around it
 * @param effective whether it counts; a call inside an opaque one is part of that one
 */
public record Call(
    @Nullable Hook hook,
    long first,
    long second,
    Owner caller,
    boolean effective,
    @Nullable Call outer) {

  /** Whether the program asks for something that it may not get, and may then ask again. */
  public boolean isTry() {
    return effective
        && BlockTable.synchronises(caller)
        && (hook == Hook.LOCK
            || hook == Hook.READ_LOCK
            || hook == Hook.WRITE_LOCK
            || hook == Hook.SEM_WAIT);
  }

  /** Whether the program makes it, itself or through the C++ library, and so answers for it. */
  public boolean isProgramsOwn() {
    return caller == Owner.PROGRAM || caller == Owner.CXX_RUNTIME;
  }

  public boolean isToAllocator() {
    return hook == Hook.ALLOCATE || hook == Hook.FREE || hook == Hook.ALLOCATOR_WORK;
  }

  /** Whether what happens inside is the callee's own business. The others call the program back. */
  boolean isOpaque() {
    return !effective || (hook != null && hook.isOpaque());
  }
}
