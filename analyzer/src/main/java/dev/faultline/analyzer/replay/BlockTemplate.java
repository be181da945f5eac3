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

  /** One access, and the way to the next. */
  static final class Access {
    final long offset;
    final int baseIndex;

    /** All ones if its address has a base, and else 0. */
    final long baseMask;

    /** The address that it gets when it was masked, and so did not happen. */
    final long maskedAddress;

    final long draft;
    final @Nullable Access next;

    private Access(long word, long offset, @Nullable Access next) {
      this.offset = offset;
      this.next = next;
      baseIndex = BlockTable.baseIndex(word);
      baseMask = BlockTable.isConstant(word) ? 0 : -1;
      maskedAddress = BlockTable.isConstant(word) ? -1 : offset;
      draft =
          Drafts.of(
              BlockTable.bits(word),
              BlockTable.instructionsBefore(word),
              BlockTable.instruction(word));
    }
  }

  /**
   * One of its {@link AccessGroups}, and the way to the next. Its address is found as that of an
   * access.
   */
  static final class Group {
    final long offset;
    final int baseIndex;
    final long baseMask;
    final long maskedAddress;
    final long read;
    final long written;
    final @Nullable Group next;

    private Group(long[] words, int at, @Nullable Group next) {
      this.next = next;
      offset = words[at + AccessGroups.OFFSET];
      baseIndex = (int) Math.max(0, words[at + AccessGroups.BASE]);
      baseMask = words[at + AccessGroups.BASE] < 0 ? 0 : -1;
      maskedAddress = baseMask == 0 ? -1 : offset;
      read = words[at + AccessGroups.READ];
      written = words[at + AccessGroups.WRITTEN];
    }
  }

  final @Nullable Access first;
  final @Nullable Group firstGroup;
  final int accessCount;
  final int baseCount;

  /** Its instructions, as the time of a draft. */
  final long duration;

  final long firstPc;
  final long jumpPc;
  final boolean movesStack;
  final boolean hasUnchecked;
  final boolean hasNarrowStore;

  /** By block. */
  static BlockTemplate[] allOf(BlockTable table) {
    BlockTemplate[] all = new BlockTemplate[table.baseCount.length];
    Arrays.setAll(all, id -> new BlockTemplate(table, id));
    return all;
  }

  private BlockTemplate(BlockTable table, int id) {
    Access later = null;
    int allBits = 0;
    boolean isAnyNarrow = false;
    for (int i = table.firstAccess[id + 1] - 1; i >= table.firstAccess[id]; i--) {
      later = new Access(table.words[i], table.offsets[i], later);
      allBits |= BlockTable.bits(table.words[i]);
      isAnyNarrow |= Skim.isNarrowStore(BlockTable.bits(table.words[i]));
    }
    hasNarrowStore = isAnyNarrow;
    hasUnchecked = !AccessBits.isData(allBits);
    first = later;
    Group group = null;
    for (int at = table.groups.first[id];
        at < table.groups.first[id + 1];
        at += AccessGroups.WORDS) {
      group = new Group(table.groups.words.buffer, at, group);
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
