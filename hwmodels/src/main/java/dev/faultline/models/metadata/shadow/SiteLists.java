package dev.faultline.models.metadata.shadow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * A pool of immutable lists of sites, each named by an int. An entry also has a key and a tag,
 * whose meanings are the user's.
 *
 * <p>A loop gives most of the memory that it touches the same history. Equal lists are therefore
 * shared, and shadow memory holds four bytes for a history however long it is. Sharing is a saving
 * and no promise: equal lists may have different names.
 */
public final class SiteLists {
  public static final int EMPTY = 0;

  private static final int KEY = 0;
  private static final int SITE = 1;
  private static final int TAG_AND_REST = 2;
  private static final int WORDS = 3;
  private static final long FREE = -1;
  private static final int RECENT_BITS = 12;
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
  private static final int ROOTS_PER_NEW_ENTRY = 2;

  private final int[] recent = new int[1 << RECENT_BITS];
  private long[] entries = new long[64 * WORDS];
  private int used = 1;
  private int firstFree = EMPTY;
  private final long minimumAllowance;

  /** How many more entries may be made before a collection is worth its cost. */
  private long allowance;

  private long rootsSeen;

  public SiteLists() {
    this(1 << 15);
  }

  /** Makes a pool that gets {@linkplain #isCrowded crowded} no sooner than this many entries. */
  public SiteLists(int minimumAllowance) {
    this.minimumAllowance = minimumAllowance;
    allowance = minimumAllowance;
    entries[SITE] = FREE;
  }

  /** The list with a new first entry, followed by {@code rest}. */
  public int push(int rest, long key, long site, int tag) {
    long tagAndRest = (long) tag << 32 | rest;
    long hash = ((key * GOLDEN_RATIO + site) * GOLDEN_RATIO + rest) * GOLDEN_RATIO;
    int bucket = (int) (hash >>> -RECENT_BITS);
    int list = recent[bucket];
    int at = list * WORDS;
    if (entries[at + SITE] != site
        || entries[at + KEY] != key
        || entries[at + TAG_AND_REST] != tagAndRest) {
      list = add(key, site, tagAndRest);
      recent[bucket] = list;
    }
    return list;
  }

  /** The first entry's key; 0 for the empty list. */
  public long key(int list) {
    return entries[list * WORDS + KEY];
  }

  /** The first entry's site; negative for the empty list. */
  public long site(int list) {
    return entries[list * WORDS + SITE];
  }

  public int tag(int list) {
    return (int) (entries[list * WORDS + TAG_AND_REST] >>> 32);
  }

  public int rest(int list) {
    return (int) entries[list * WORDS + TAG_AND_REST];
  }

  /** Whether it is time to {@link #collect}. */
  public boolean isCrowded() {
    return allowance < 0;
  }

  /** The most entries that there have been at once. */
  public int peakSize() {
    return used - 1;
  }

  /**
   * Frees every list but those that {@code roots} passes to its argument. They keep their names.
   */
  public void collect(Consumer<IntConsumer> roots) {
    BitSet live = new BitSet(used);
    live.set(EMPTY);
    rootsSeen = 0;
    roots.accept(
        root -> {
          rootsSeen++;
          for (int list = root; !live.get(list); list = rest(list)) {
            live.set(list);
          }
        });
    firstFree = EMPTY;
    for (int list = live.previousClearBit(used - 1);
        list > 0;
        list = live.previousClearBit(list - 1)) {
      entries[list * WORDS + SITE] = FREE;
      entries[list * WORDS + TAG_AND_REST] = firstFree;
      firstFree = list;
    }
    long worthwhile = Math.max(live.cardinality(), rootsSeen / ROOTS_PER_NEW_ENTRY);
    allowance = Math.max(minimumAllowance, Math.max(worthwhile, used / 4));
  }

  private int add(long key, long site, long tagAndRest) {
    int list = firstFree;
    if (list != EMPTY) {
      firstFree = rest(list);
    } else {
      list = used++;
      if (list * WORDS == entries.length) {
        entries = Arrays.copyOf(entries, Math.multiplyExact(list + list / 2, WORDS));
      }
    }
    entries[list * WORDS + KEY] = key;
    entries[list * WORDS + SITE] = site;
    entries[list * WORDS + TAG_AND_REST] = tagAndRest;
    allowance--;
    return list;
  }
}
