package dev.faultline.analyzer.steering;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import java.util.Objects;

/**
 * Follows the values of one thread's chosen reads, through registers and through what it stores and
 * loads again, for {@link LoadDependences#REACH} accesses. A read decides if its value reaches a
 * branch or an address.
 */
final class DecidingReads {
  private static final int LAST_SLOT = LoadDependences.REACH - 1;

  private final LongHashSet decidingSites;

  // The latest accesses that carry such a value, and for each the reads that it comes from, as the
  // access after it sees them.
  private final long[] sites = new long[LoadDependences.REACH];
  private final long[] addresses = new long[LoadDependences.REACH];
  private final long[] origins = new long[LoadDependences.REACH];
  private long carriers;
  private long stores;
  private int newest;

  DecidingReads(LongHashSet decidingSites) {
    this.decidingSites = decidingSites;
  }

  void access(AccessBatch batch, int i, boolean chosen) {
    if (carriers == 0 && !chosen) {
      return;
    }
    LoadDependences loads = Objects.requireNonNull(batch.dependences);
    for (long rest = originsOf(loads.address[i] | loads.control[i]); rest != 0; rest &= rest - 1) {
      decidingSites.add(sites[slot(rest)]);
    }
    boolean write = AccessBits.isWrite(batch.bits[i]);
    long from = originsOf(write ? loads.data[i] : storesTo(batch.address[i])) << 1;
    int slot = ++newest & LAST_SLOT;
    sites[slot] = batch.site[i];
    addresses[slot] = batch.address[i];
    origins[slot] = from | (chosen ? 1 : 0);
    carriers = carriers << 1 | (origins[slot] == 0 ? 0 : 1);
    stores = stores << 1 | (write ? 1 : 0);
  }

  private long originsOf(long accesses) {
    long reads = 0;
    for (long rest = accesses & carriers; rest != 0; rest &= rest - 1) {
      reads |= origins[slot(rest)] << Long.numberOfTrailingZeros(rest);
    }
    return reads;
  }

  /** The latest store to an address, if it carries such a value. */
  private long storesTo(long address) {
    for (long rest = stores & carriers; rest != 0; rest &= rest - 1) {
      if (addresses[slot(rest)] == address) {
        return Long.lowestOneBit(rest);
      }
    }
    return 0;
  }

  /** The slot of the latest of some accesses. */
  private int slot(long accesses) {
    return (newest - Long.numberOfTrailingZeros(accesses)) & LAST_SLOT;
  }
}
