package dev.faultline.analyzer.order.lifetimes;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows the lives of memory through a walk. */
public final class Lifetimes {
  private static final long MADVISE = 28;
  private static final long CLONE = 56;

  // glibc's thread descriptor, less its head, which only the thread itself reads.
  private static final long DESCRIPTOR_START = 0x40;
  private static final long DESCRIPTOR_END = 0x900;

  /** Static thread-local storage lies between a thread's first stack pointer and its descriptor. */
  private static final long MAX_TLS_BYTES = 1L << 30;

  private static final class ThreadMemory {
    long stackStart;
    long stackEnd;

    /** Thread-local storage may lie between here and the end of the stack. */
    long framesEnd;

    long latestSystemCall;
    long clonedStackPointer;

    /** The end of the block that its realloc has given up. */
    long reallocatedEnd;
  }

  public final AddressSpace memory;

  private final RecordedWalk walk;
  private final BlockTable table;
  private final OpenCalls calls;
  private final PerThread<ThreadMemory> threads = new PerThread<>(thread -> new ThreadMemory());

  /** What the current event has done. None begins more than one life. */
  private @Nullable LifeChange change;

  public Lifetimes(RecordedWalk walk, BlockTable table, OpenCalls calls) {
    this.walk = walk;
    this.table = table;
    this.calls = calls;
    memory = new AddressSpace(table.globals);
  }

  public boolean isOwnStack(int thread, long address) {
    ThreadMemory own = threads.get(thread);
    return address >= own.stackStart && address < own.stackEnd;
  }

  /** The same, but for the thread-local storage at its end. */
  public boolean isOwnFrame(int thread, long address) {
    return isOwnStack(thread, address) && address < threads.get(thread).framesEnd;
  }

  /** The thread that has exited and whose descriptor holds the address, or -1. */
  public int exitedOwnerOf(long address) {
    Life life = memory.lifeAt(address);
    boolean inDescriptor =
        life != null
            && life.kind() == Life.Kind.FREED
            && life.end() == threads.get(life.thread()).stackEnd
            && address >= life.end() - DESCRIPTOR_END;
    return life != null && inDescriptor ? life.thread() : -1;
  }

  public long stackEnd(int thread) {
    return threads.get(thread).stackEnd;
  }

  /** A created thread's first stack pointer, if that is known, and else the end of its stack. */
  public long framesEnd(int thread) {
    return threads.get(thread).framesEnd;
  }

  public long stackStart(int thread) {
    return threads.get(thread).stackStart;
  }

  /**
   * Follows the cursor's event, after {@link OpenCalls} has. Returns the life that it begins.
   *
   * @param call what the event did to a call
   */
  public @Nullable LifeChange follow(Cursor cursor, @Nullable CallChange call) {
    change = null;
    if (call == null) {
      followKernel(cursor);
    } else if (call.phase() == CallChange.Phase.ENTERED) {
      entered(call.thread(), call.call());
    } else if (call.phase() == CallChange.Phase.RETURNED) {
      returned(call.thread(), call.call(), call.result());
    }
    if (change != null) {
      change.life().notes().moment = cursor.moment();
    }
    return change;
  }

  private void followKernel(Cursor cursor) {
    int thread = cursor.thread;
    switch (cursor.eventType()) {
      case START -> {
        if (threads.get(thread).stackEnd == 0) {
          newStack(thread, thread, cursor.argument(0), cursor.argument(1), cursor.argument(2));
        }
      }
      case CREATE -> {
        int child = walk.threadNumber(cursor.argument(0));
        newStack(thread, child, cursor.argument(1), cursor.argument(2), cursor.argument(3));
      }
      case EXIT -> end(thread, threads.get(thread).stackStart, threads.get(thread).stackEnd);
      case MAP, UNMAP -> {
        long start = cursor.argument(0);
        remap(cursor, start, start + cursor.argument(1), cursor.eventType() == EventType.MAP);
      }
      case SYSCALL -> {
        threads.get(thread).latestSystemCall = cursor.argument(0);
        if (cursor.argument(0) == CLONE) {
          threads.get(thread).clonedStackPointer = cursor.argument(2);
        }
        if (SystemCalls.setsThreadPointer(cursor)) {
          long threadPointer = cursor.argument(2);
          hide(Life.Kind.STATIC, threadPointer + DESCRIPTOR_START, threadPointer + DESCRIPTOR_END);
        }
      }
      default -> {}
    }
  }

  /** A block is given up on entry: another thread may own it before the call returns. */
  private void entered(int thread, Call call) {
    switch (Objects.requireNonNull(call.hook())) {
      case FREE -> free(thread, call, call.first());
      case ALLOCATE -> threads.get(thread).reallocatedEnd = free(thread, call, call.second());
      case LEND_BUFFER -> lend(call.first(), call.second());
      default -> {}
    }
  }

  private void returned(int thread, Call call, long result) {
    if (call.hook() == Hook.ALLOCATE) {
      allocated(thread, call, result);
    } else if (call.hook() == Hook.BLOCK_SIZE) {
      grow(thread, call.first(), result);
    } else if (call.hook() == Hook.DUPLICATE && BlockTable.synchronises(call.caller())) {
      Life block = heapBlockAt(result);
      if (block != null && block.isPrivate()) {
        begin(thread, Life.Kind.HEAP, result, block.end(), false, thread);
      }
    }
  }

  private void allocated(int thread, Call call, long block) {
    boolean isPrivate = !BlockTable.synchronises(call.caller());
    if (block != 0) {
      begin(thread, Life.Kind.HEAP, block, block + Math.max(1, call.first()), isPrivate, thread);
    } else if (call.first() != 0) {
      // A realloc that fails leaves the old block as it was.
      begin(
          thread,
          Life.Kind.HEAP,
          call.second(),
          threads.get(thread).reallocatedEnd,
          isPrivate,
          thread);
    }
  }

  /** The bytes that a block gains begin a life, and then join the block's. */
  private void grow(int thread, long address, long size) {
    Life block = heapBlockAt(address);
    if (block != null && address + size > block.end()) {
      begin(thread, Life.Kind.HEAP, block.end(), address + size, block.isPrivate(), thread);
      memory.put(
          new Life(
              Life.Kind.HEAP,
              address,
              address + size,
              block.isPrivate(),
              block.birth(),
              block.thread(),
              block.notes()));
    }
  }

  /** Returns the block's end, or 0 if it is unknown. */
  private long free(int thread, Call call, long address) {
    Life block = heapBlockAt(address);
    if (block == null) {
      return 0;
    }
    end(thread, block.start(), block.end());
    if (call.isProgramsOwn() && change != null) {
      change.life().notes().freedBlock = block;
    }
    return block.end();
  }

  private @Nullable Life heapBlockAt(long address) {
    Life life = address == 0 ? null : memory.lifeAt(address);
    return life != null && life.kind() == Life.Kind.HEAP && life.start() == address ? life : null;
  }

  /** The lent bytes keep the bounds of their block, so that it can still be freed whole. */
  private void lend(long buffer, long size) {
    Life block = heapBlockAt(buffer);
    if (block != null) {
      hide(Life.Kind.HEAP, buffer, block.end());
    } else if (buffer != 0) {
      hide(Life.Kind.STATIC, buffer, buffer + size);
    }
  }

  /** What the allocator or pthread_create maps begins its life when they hand it out. */
  private void remap(Cursor cursor, long start, long end, boolean mapped) {
    int thread = cursor.thread;
    Call call = calls.innermost(thread);
    if (threads.get(thread).latestSystemCall == MADVISE && memory.isPrivate(start, true)) {
      // An allocator purges memory that is free already.
      return;
    }
    if (mapped) {
      memory.setArena(start, end, call != null && call.isToAllocator());
    }
    if (calls.isInOpaqueCall(thread) || isOwnStack(thread, start)) {
      return;
    }
    if (cursor.isInLoader()) {
      mapLibrary(thread, start, end, mapped);
    } else if (mapped) {
      begin(thread, Life.Kind.MAPPING, start, end, false, thread);
    } else {
      end(thread, start, end);
    }
  }

  /** A library may land where other memory was freed, and its static data then takes over. */
  private void mapLibrary(int thread, long start, long end, boolean mapped) {
    if (!mapped) {
      end(thread, start, end);
      return;
    }
    begin(thread, Life.Kind.STATIC, start, end, false, thread);
    memory.restoreStatics(start, end, walk.time());
  }

  private void newStack(int creator, int thread, long low, long high, long threadPointer) {
    if (thread < 0 || low >= high) {
      return;
    }
    if (low < 0) {
      throw new TraceException("thread " + thread + " has no valid stack; record it again");
    }
    // The recorder sees whole mappings, but a program may carve a stack from a block or an array.
    long start = low;
    Life around = memory.lifeAt(high - 1);
    FileFacts.Symbol array = table.globals.variableAt(high - 1);
    if (around != null && around.kind() == Life.Kind.HEAP) {
      start = Math.max(start, around.start());
    } else if (array != null) {
      start = Math.max(start, array.address());
    }
    boolean ownsDescriptor = threadPointer > start && threadPointer - high < MAX_TLS_BYTES;
    long end = ownsDescriptor ? threadPointer + DESCRIPTOR_END : high;
    threads.get(thread).stackStart = start;
    threads.get(thread).stackEnd = end;
    long first = threads.get(creator).clonedStackPointer;
    threads.get(thread).framesEnd = first > start && first < end ? first : end;
    begin(creator, Life.Kind.STACK, start, end, false, thread);
    if (ownsDescriptor) {
      hide(Life.Kind.STATIC, threadPointer + DESCRIPTOR_START, end);
    }
  }

  private void hide(Life.Kind kind, long start, long end) {
    memory.put(new Life(kind, start, end, true, walk.time(), 0));
  }

  private void begin(int thread, Life.Kind kind, long start, long end, boolean hidden, int owner) {
    if (start < end) {
      Life life = new Life(kind, start, end, hidden, walk.time(), owner);
      change = new LifeChange(thread, life, memory.put(life));
    }
  }

  private void end(int thread, long start, long end) {
    begin(thread, Life.Kind.FREED, start, end, true, thread);
  }
}
