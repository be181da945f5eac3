package dev.faultline.models.schemes.hb;

import static dev.faultline.models.schemes.hb.ThreadState.LINE_BYTES;
import static dev.faultline.models.schemes.hb.ThreadState.LINE_SHIFT;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/**
 * Which critical sections of one lock used which bytes. A byte keeps its latest writer and, since
 * then, the latest two threads that read it: an earlier section happens before one of those.
 */
final class GuardedBytes {
  /** One section's use of one line. The newest comes first, and the line keeps that object. */
  private static final class Use {
    CriticalSection section;
    long read;
    long written;
    @Nullable Use older;

    Use(CriticalSection section) {
      this.section = section;
    }
  }

  private final LongObjectHashMap<Use> lines = new LongObjectHashMap<>(0);

  /** Uses that no line needs any more, chained by {@link Use#older}. */
  private @Nullable Use spare;

  /**
   * Notes an access, and gives the latest section that it conflicts with and does not follow yet.
   */
  @Nullable CriticalSection use(CriticalSection section, long address, int bits) {
    int size = AccessBits.size(bits);
    boolean write = AccessBits.isWrite(bits);
    int head = Math.min(size, LINE_BYTES - ((int) address & (LINE_BYTES - 1)));
    CriticalSection first = useLine(section, address, head, write);
    if (head == size) {
      return first;
    }
    CriticalSection second = useLine(section, address + head, size - head, write);
    return first == null || (second != null && second.number > first.number) ? second : first;
  }

  private @Nullable CriticalSection useLine(
      CriticalSection section, long address, int size, boolean write) {
    long bytes = ThreadState.bytes(address, size);
    Use own = useBy(section, address >>> LINE_SHIFT);
    if ((bytes & ~(own.written | (write ? 0 : own.read))) == 0) {
      return null;
    }
    own.written |= write ? bytes : 0;
    own.read |= write ? 0 : bytes;

    CriticalSection conflicting = null;
    long readByOthers = 0;
    Use newer = own;
    for (Use use = own.older; use != null; use = newer.older) {
      boolean mine = use.section.thread == section.thread;
      boolean precedes = use.section.number <= section.lock.preceding;
      if (conflicting == null
          && !mine
          && !precedes
          && (bytes & (use.written | (write ? use.read : 0))) != 0) {
        conflicting = use.section;
      }
      use.written &= write ? ~bytes : -1;
      use.read &= ~(write || mine ? bytes : readByOthers);
      readByOthers |= use.read & bytes;
      if (precedes || (use.read | use.written) == 0) {
        newer.older = use.older;
        use.older = spare;
        spare = use;
      } else {
        newer = use;
      }
    }
    return conflicting;
  }

  private Use useBy(CriticalSection section, long line) {

    Use newest = lines.get(line);
    if (newest == null) {
      newest = new Use(section);
      lines.put(line, newest);
    } else if (newest.section != section) {
      Use moved = spare == null ? new Use(section) : spare;
      spare = moved.older;
      moved.section = newest.section;
      moved.read = newest.read;
      moved.written = newest.written;
      moved.older = newest.older;
      newest.section = section;
      newest.read = 0;
      newest.written = 0;
      newest.older = moved;
    }

    return newest;
  }
}
