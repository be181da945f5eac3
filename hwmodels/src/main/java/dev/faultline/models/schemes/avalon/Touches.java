package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Host;
import java.util.Arrays;

/**
 * The first access of each kind to each byte of a claim. Entries of one kind never share a byte, so
 * their number is bounded however long the region runs. They name the earlier side of a conflict,
 * and the reads among them are Valor's read log.
 */
class Touches {
  /** The region's own read. Its value is the version that it saw, or 0 if there are none. */
  static final int READ = 0;

  /** The region's own write. */
  static final int WRITE = 1;

  /** Another thread's write to bytes that the region had read. Its value is that thread's id. */
  static final int OVERWRITE = 2;

  private static final int BYTES = 0;
  private static final int SITE = 1;
  private static final int TAG = 2;
  private static final int STRIDE = 3;

  private long[] entries = new long[2 * STRIDE];
  private int end;

  /**
   * Notes those of the bytes that have no entry of this kind yet, and returns them. A region's own
   * accesses from one site share an entry; each overwrite keeps its own.
   */
  final long note(int kind, long bytes, long site, int value) {
    long tag = (long) value << Integer.SIZE | kind;
    long fresh = bytes;
    int same = -1;
    for (int at = 0; at < end; at += STRIDE) {
      if ((int) entries[at + TAG] == kind) {
        fresh &= ~entries[at + BYTES];
        if (entries[at + SITE] == site && entries[at + TAG] == tag) {
          same = at;
        }
      }
    }
    if (same >= 0 && kind != OVERWRITE) {
      entries[same + BYTES] |= fresh;
    } else if (fresh != 0) {
      append(fresh, site, tag);
    }
    return fresh;
  }

  /** All the bytes with an entry of this kind. */
  final long noted(int kind) {
    long bytes = 0;
    for (int entry = 0; entry < count(); entry++) {
      bytes |= kind(entry) == kind ? bytes(entry) : 0;
    }
    return bytes;
  }

  /** The site that was noted for the first of the bytes. */
  final long siteOf(int kind, long bytes) {
    for (int entry = 0; entry < count(); entry++) {
      if (kind(entry) == kind && (bytes(entry) & Long.lowestOneBit(bytes)) != 0) {
        return site(entry);
      }
    }
    return Host.UNKNOWN;
  }

  final void erase(long bytes) {
    int kept = 0;
    for (int at = 0; at < end; at += STRIDE) {
      entries[at + BYTES] &= ~bytes;
      if (entries[at + BYTES] != 0) {
        System.arraycopy(entries, at, entries, kept, STRIDE);
        kept += STRIDE;
      }
    }
    end = kept;
  }

  final void eraseAll() {
    end = 0;
  }

  final int count() {
    return end / STRIDE;
  }

  final int kind(int entry) {
    return (int) entries[entry * STRIDE + TAG];
  }

  final int value(int entry) {
    return (int) (entries[entry * STRIDE + TAG] >>> Integer.SIZE);
  }

  final long bytes(int entry) {
    return entries[entry * STRIDE + BYTES];
  }

  final long site(int entry) {
    return entries[entry * STRIDE + SITE];
  }

  private void append(long bytes, long site, long tag) {
    if (end == entries.length) {
      entries = Arrays.copyOf(entries, 2 * end);
    }
    entries[end + BYTES] = bytes;
    entries[end + SITE] = site;
    entries[end + TAG] = tag;
    end += STRIDE;
  }
}
