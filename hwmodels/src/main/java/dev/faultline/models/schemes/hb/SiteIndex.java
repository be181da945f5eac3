package dev.faultline.models.schemes.hb;

/** Numbers for pairs of a site and a tag. Emptying it costs nothing, however large it has grown. */
final class SiteIndex {
  static final int ABSENT = -1;

  // The words of a slot.
  private static final int SITE = 0;
  private static final int TAG = 1;
  private static final int GENERATION = 2;
  private static final int NUMBER = 3;
  private static final int WORDS = 4;

  private long[] slots = new long[16 * WORDS];
  private long generation = 1;
  private int size;

  void clear() {
    generation++;
    size = 0;
  }

  int get(long site, long tag) {
    int slot = slotOf(site, tag);
    return slots[slot + GENERATION] == generation ? (int) slots[slot + NUMBER] : ABSENT;
  }

  void put(long site, long tag, int number) {
    if (2 * ++size * WORDS > slots.length) {
      grow();
    }
    int slot = slotOf(site, tag);
    slots[slot + SITE] = site;
    slots[slot + TAG] = tag;
    slots[slot + GENERATION] = generation;
    slots[slot + NUMBER] = number;
  }

  private int slotOf(long site, long tag) {
    int slot =
        ((int) (((site * 0xc2b2ae3d27d4eb4fL + tag) * 0x9e3779b97f4a7c15L) >>> 40) * WORDS)
            & (slots.length - 1);
    while (slots[slot + GENERATION] == generation
        && (slots[slot + SITE] != site || slots[slot + TAG] != tag)) {
      slot = (slot + WORDS) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (int at = 0; at < old.length; at += WORDS) {
      if (old[at + GENERATION] == generation) {
        System.arraycopy(old, at, slots, slotOf(old[at + SITE], old[at + TAG]), WORDS);
      }
    }
  }
}
