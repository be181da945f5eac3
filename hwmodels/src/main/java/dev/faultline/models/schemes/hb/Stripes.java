package dev.faultline.models.schemes.hb;

import static dev.faultline.models.Shardable.STRIPE_SHIFT;

import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;

/** One shard's share of memory. */
final class Stripes {
  static final Stripes ALL = new Stripes(0, 1);
  static final int MAX_SELECTED = 256;

  private static final int STRIPE_BYTES = 1 << STRIPE_SHIFT;
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  private final int shard;
  private final int shards;

  Stripes(int shard, int shards) {
    this.shard = shard;
    this.shards = shards;
  }

  /** The bytes from an address to the end of its stripe. */
  static int room(long address) {
    return STRIPE_BYTES - ((int) address & (STRIPE_BYTES - 1));
  }

  boolean areAll() {
    return shards == 1;
  }

  /** Hashed, because stacks and arenas lie at multiples of a large power of two. */
  boolean include(long address) {
    long hash = ((address >>> STRIPE_SHIFT) * GOLDEN_RATIO) >>> 32;
    return ((hash * shards) >>> 32) == shard;
  }

  /** Copies the accesses that touch these stripes, and gives their number. */
  int select(AccessBatch batch, int from, int to, AccessBatch selected) {
    int count = 0;
    for (int i = from; i < to; i++) {
      long address = batch.address[i];
      int bits = batch.bits[i];
      selected.address[count] = address;
      selected.bits[count] = bits;
      selected.site[count] = batch.site[i];
      count += include(address) || include(address + AccessBits.size(bits) - 1) ? 1 : 0;
    }
    return count;
  }
}
