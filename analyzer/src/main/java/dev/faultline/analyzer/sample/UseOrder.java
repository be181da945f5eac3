package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntIntHashMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The latest uses of a {@link History}, in order. Older ones are dropped, but each slot keeps some.
 */
final class UseOrder {
  private static final int FIRST_CAPACITY = 1 << 12;

  private final int keptForSlot;
  private LastUses[] uses = new LastUses[FIRST_CAPACITY];

  /** The time of each, above the index of its line. */
  private long[] keys = new long[FIRST_CAPACITY];

  private int size;

  UseOrder(int keptForSlot) {
    this.keptForSlot = keptForSlot;
  }

  int size() {
    return size;
  }

  /** Null if a later use has replaced it. */
  @Nullable LastUses usesAt(int place) {
    LastUses found = uses[place];
    return found.time(indexAt(place)) == keys[place] >>> LastUses.SHIFT ? found : null;
  }

  int indexAt(int place) {
    return LastUses.indexOf(keys[place]);
  }

  int slotAt(int place) {
    return uses[place].slot;
  }

  void add(LastUses used, int index) {
    if (size == keys.length) {
      dropOld();
    }
    uses[size] = used;
    keys[size++] = (used.time(index) << LastUses.SHIFT) | index;
  }

  private void dropOld() {
    IntIntHashMap bySlot = new IntIntHashMap();
    int first = size;
    for (int place = size - 1; place >= 0; place--) {
      LastUses live = usesAt(place);
      if (live != null && bySlot.addTo(live.slot, 1) <= keptForSlot) {
        uses[--first] = live;
        keys[first] = keys[place];
      }
    }
    size -= first;
    System.arraycopy(uses, first, uses, 0, size);
    System.arraycopy(keys, first, keys, 0, size);
    if (3 * size > keys.length) {
      uses = Arrays.copyOf(uses, 3 * size);
      keys = Arrays.copyOf(keys, uses.length);
    }
  }
}
