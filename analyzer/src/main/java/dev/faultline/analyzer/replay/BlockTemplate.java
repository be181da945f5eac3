package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.AccessGroups;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What every execution of a block has in common. It repeats the {@link BlockTable} as linked
 * objects, which Java reads with no checks of bounds.
 */
final class BlockTemplate {

  /** An offset from one of the block's bases, or a constant address. */
  abstract static class Place {
    final long offset;
    final int baseIndex;

    /** All ones if its address has a base, and else 0. */
    final long baseMask;

    /** The address that it gets when it was masked, and so did not happen. */
    private final long maskedAddress;

    /** A negative base stands for none. */
    private Place(int base, long offset) {
      this.offset = offset;
      baseIndex = Math.max(0, base);
      baseMask = base < 0 ? 0 : -1;
      maskedAddress = base < 0 ? -1 : offset;
    }

    final long address(long[] bases, int firstBase) {
      return offset + (bases[firstBase + baseIndex] & baseMask);
    }

    final boolean happensAt(long address) {
      return address >= 0 && address != maskedAddress;
    }
  }

  /** One access, and the way to the next. */
  static final class Access extends Place {
    final long draft;
    final @Nullable Access next;

    private Access(long word, long offset, @Nullable Access next) {
      super(BlockTable.isConstant(word) ? -1 : BlockTable.baseIndex(word), offset);
      this.next = next;
      draft =
          Drafts.of(
              BlockTable.bits(word),
              BlockTable.instructionsBefore(word),
              BlockTable.instruction(word));
    }
  }

  /** One of its {@link AccessGroups}, and the way to the next. */
  static final class Group extends Place {
    final long read;
    final long written;

    /** About the size of its accesses. */
    final int width;

    final @Nullable Group next;

    private Group(long[] words, int at, @Nullable Access accesses, @Nullable Group next) {
      super((int) words[at + AccessGroups.BASE], words[at + AccessGroups.OFFSET]);
      this.next = next;
      read = words[at + AccessGroups.READ];
      written = words[at + AccessGroups.WRITTEN];
      width = narrowestOf(accesses);
    }

    private int narrowestOf(@Nullable Access accesses) {
      int narrowest = AccessBits.MAX_SIZE;
      for (Access own = accesses; own != null; own = own.next) {
        int bits = (int) own.draft & Drafts.ALL_BITS;
        if (own.baseMask == baseMask
            && own.baseIndex == baseIndex
            && (own.offset - offset) >>> Skim.LINE_SHIFT == 0
            && AccessBits.isWrite(bits) == (written != 0)) {
          narrowest = Math.min(narrowest, AccessBits.size(bits));
        }
      }
      return narrowest;
    }
  }

  final @Nullable Access first;
  final @Nullable Access firstNarrowStore;
  final @Nullable Group firstGroup;
  final int accessCount;
  final int baseCount;

  /** Its instructions, as the time of a draft. */
  final long duration;

  final long firstPc;
  final long jumpPc;
  final boolean movesStack;
  final boolean hasUnchecked;

  /** By block. */
  static BlockTemplate[] allOf(BlockTable table) {
    BlockTemplate[] all = new BlockTemplate[table.baseCount.length];
    Arrays.setAll(all, id -> new BlockTemplate(table, id));
    return all;
  }

  private BlockTemplate(BlockTable table, int id) {
    Access later = null;
    int allBits = 0;
    Access laterNarrowStore = null;
    for (int i = table.firstAccess[id + 1] - 1; i >= table.firstAccess[id]; i--) {
      later = new Access(table.words[i], table.offsets[i], later);
      allBits |= BlockTable.bits(table.words[i]);
      if (Skim.isNarrowStore(BlockTable.bits(table.words[i]))) {
        laterNarrowStore = new Access(table.words[i], table.offsets[i], laterNarrowStore);
      }
    }
    firstNarrowStore = laterNarrowStore;
    hasUnchecked = !AccessBits.isData(allBits);
    first = later;
    Group group = null;
    for (int at = table.groups.first[id];
        at < table.groups.first[id + 1];
        at += AccessGroups.WORDS) {
      group = new Group(table.groups.words.buffer, at, first, group);
    }
    firstGroup = group;
    accessCount = table.accessCount(id);
    baseCount = table.baseCount[id];
    duration = Drafts.of(0, table.instructionCount[id], 0);
    firstPc = table.firstPc[id];
    jumpPc = table.jumpPc[id];
    movesStack =
        (table.features[id] & (BlockTable.CALL | BlockTable.RETURN | BlockTable.TAIL_CALL)) != 0;
  }
}
