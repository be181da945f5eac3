package dev.faultline.models.schemes.avalon;

import org.jspecify.annotations.Nullable;

/**
 * The claims of a thread's open region, hashed by line and listed in the order that it made them.
 * Every access looks here, so the table is written for this one use.
 */
final class ClaimTable {
  private static final int FIRST_BUCKETS = 64;

  private @Nullable Claim[] buckets = new Claim[FIRST_BUCKETS];
  private @Nullable Claim oldest;
  private @Nullable Claim newest;
  private int size;

  @Nullable Claim find(long number) {
    Claim claim = buckets[bucket(number)];
    while (claim != null && claim.number != number) {
      claim = claim.nextInBucket;
    }
    return claim;
  }

  void add(Claim claim) {
    if (++size > buckets.length / 4) {
      buckets = new Claim[2 * buckets.length];
      for (Claim old = oldest; old != null; old = old.nextOfRegion) {
        hash(old);
      }
    }
    hash(claim);
    claim.nextOfRegion = null;
    if (newest == null) {
      oldest = claim;
    } else {
      newest.nextOfRegion = claim;
    }
    newest = claim;
  }

  @Nullable Claim oldest() {
    return oldest;
  }

  boolean isEmpty() {
    return size == 0;
  }

  /** Empties the table, and returns its claims chained in front of the given spare ones. */
  @Nullable Claim drainOnto(@Nullable Claim spare) {
    if (newest == null) {
      return spare;
    }
    for (Claim claim = oldest; claim != null; claim = claim.nextOfRegion) {
      buckets[bucket(claim.number)] = null;
    }
    Claim drained = oldest;
    newest.nextOfRegion = spare;
    oldest = null;
    newest = null;
    size = 0;
    return drained;
  }

  private void hash(Claim claim) {
    int bucket = bucket(claim.number);
    claim.nextInBucket = buckets[bucket];
    buckets[bucket] = claim;
  }

  /** Keeps neighbouring lines in neighbouring buckets, yet spreads strides of a power of two. */
  private int bucket(long number) {
    long scatter = ((number >>> 4) * 0x9e3779b97f4a7c15L) >>> 36;
    return (int) (number + scatter) & (buckets.length - 1);
  }
}
