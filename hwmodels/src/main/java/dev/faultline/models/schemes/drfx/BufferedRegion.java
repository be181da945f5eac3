package dev.faultline.models.schemes.drfx;

import dev.faultline.models.machine.core.Ranges;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;

/** A region's entries in the region and signature buffers. Times are the pipeline's ticks. */
final class BufferedRegion {
  /** The time of what has not happened yet. */
  static final long NEVER = Long.MAX_VALUE;

  // The fields of an access, side by side in one array.
  private static final int ADDRESS = 0;
  private static final int SITE = 1;
  private static final int RESOLVED = 2;
  private static final int SERIAL_AND_BITS = 3;
  private static final int FIELDS = 4;
  private static final int SERIAL_SHIFT = 16;

  final Signatures signatures;
  int thread;
  int size;

  /** Bounds on the times at which its addresses are resolved. */
  long firstResolved;

  long lastResolved;
  long completed;

  /** When its conflict check reaches the other cores. */
  long checkArrives;

  long commits;
  boolean checked;

  /** Whether its core stalled until it committed, and so also loses the time of a NACK. */
  boolean awaited;

  /** Accesses with lower serial numbers were compared with it before a system call. */
  long comparedBelow;

  private long[] accesses = new long[FIELDS * 8];

  BufferedRegion(DrfxDesign design) {
    signatures = new Signatures(design.signatureBits(), design.signatureGrain());
  }

  void open(int newThread, long now) {
    signatures.clear();
    thread = newThread;
    size = 0;
    firstResolved = now;
    lastResolved = now;
    completed = now;
    checkArrives = NEVER;
    commits = NEVER;
    checked = false;
    awaited = false;
    comparedBelow = 0;
  }

  /** Adds an access. Serial numbers give the order in which replay offered all cores' accesses. */
  void add(long address, int bits, long site, long resolved, long completes, long serial) {
    int at = FIELDS * size++;
    if (at == accesses.length) {
      accesses = Arrays.copyOf(accesses, 2 * at);
    }
    accesses[at + ADDRESS] = address;
    accesses[at + SITE] = site;
    accesses[at + RESOLVED] = resolved;
    accesses[at + SERIAL_AND_BITS] = serial << SERIAL_SHIFT | (char) bits;
    lastResolved = Math.max(lastResolved, resolved);
    completed = Math.max(completed, completes);
    sign(signatures, address, bits);
  }

  /** The runtime's private accesses can never raise, so they must cause no NACK. */
  private static void sign(Signatures into, long address, int bits) {
    if ((bits & AccessBits.UNCHECKED) == 0) {
      into.add(address, AccessBits.size(bits), AccessBits.isWrite(bits));
    }
  }

  long address(int access) {
    return accesses[FIELDS * access + ADDRESS];
  }

  long site(int access) {
    return accesses[FIELDS * access + SITE];
  }

  long resolved(int access) {
    return accesses[FIELDS * access + RESOLVED];
  }

  long serial(int access) {
    return accesses[FIELDS * access + SERIAL_AND_BITS] >>> SERIAL_SHIFT;
  }

  int bits(int access) {
    return (char) accesses[FIELDS * access + SERIAL_AND_BITS];
  }

  /** Whether a check that arrives at this time finds it in the buffers. */
  boolean isInFlight(long tick) {
    return firstResolved <= tick && tick < commits;
  }

  /** Fills in its signatures as they were at a time. */
  void signaturesAt(long tick, Signatures out) {
    out.clear();
    for (int i = 0; i < size; i++) {
      if (resolved(i) <= tick) {
        sign(out, address(i), bits(i));
      }
    }
  }

  /** Takes its accesses to a range out of all checks. */
  void forget(long start, long length) {
    for (int i = 0; i < size; i++) {
      if (Ranges.overlap(address(i), AccessBits.size(bits(i)), start, length)) {
        accesses[FIELDS * i + SERIAL_AND_BITS] |= AccessBits.UNCHECKED;
      }
    }
  }
}
