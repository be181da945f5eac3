package dev.faultline.analyzer.filter;

import static dev.faultline.analyzer.filter.FlatBlocks.BASES;
import static dev.faultline.analyzer.filter.FlatBlocks.END_OF_OPERATIONS;
import static dev.faultline.analyzer.filter.FlatBlocks.FIELDS;
import static dev.faultline.analyzer.filter.FlatBlocks.FIRST_OPERATION;
import static dev.faultline.analyzer.filter.FlatBlocks.LOWEST_PLAIN_ADDRESS;
import static dev.faultline.analyzer.filter.FlatBlocks.OPERATION_WORDS;
import static dev.faultline.analyzer.filter.FlatBlocks.UNCHECKED_ACCESSES;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.ThreadWalk;
import dev.faultline.analyzer.replay.Workspace;
import dev.faultline.models.filter.AccessTotals;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/** Finds the lines that each stretch of one thread uses, and counts the thread's accesses. */
final class FootprintWalk extends ThreadWalk {
  /**
   * What a stretch did to memory.
   *
   * @param used as {@link UsedLines#take} gives it
   * @param forgotten pairs of an address and a length
   */
  @SuppressWarnings("ArrayRecordComponent") // It is handed over, and never compared.
  record StretchUse(Stretch stretch, long[] used, long[] forgotten, AccessTotals totals) {}

  private final FlatBlocks flat;
  private final UsedLines used = new UsedLines();
  private final LongArrayList forgotten = new LongArrayList();
  private final @Nullable EpochBytes epoch;
  private long stretchEnd;
  private boolean stretchIsOver;
  private long accesses;
  private long unchecked;
  private long repeats;

  FootprintWalk(Plan plan, int thread, FlatBlocks flat, boolean countsRepeats) {
    super(plan, thread);
    this.flat = flat;
    epoch = countsRepeats ? new EpochBytes() : null;
  }

  /** Walks the thread's next stretch. */
  StretchUse walk(Stretch stretch, Workspace workspace) {
    stretchEnd = stretch.end;
    stretchIsOver = false;
    accesses = 0;
    unchecked = 0;
    repeats = 0;
    forgotten.elementsCount = 0;
    while (!stretchIsOver) {
      if (!advance(workspace)) {
        break;
      }
    }
    if (epoch != null) {
      epoch.endStretch(used);
    }
    AccessTotals totals = new AccessTotals(accesses, unchecked, repeats);
    return new StretchUse(stretch, used.take(), forgotten.toArray(), totals);
  }

  @Override
  protected boolean passBlocks(int end, int modeBits) {
    if (epoch == null || modeBits != 0) {
      markLines(end, modeBits);
    } else {
      markBytes(end, epoch);
    }
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    accesses++;
    unchecked += (bits & AccessBits.UNCHECKED) != 0 ? 1 : 0;
    mark(address, bits);
  }

  @Override
  protected boolean passStep() {
    switch (plan.step) {
      case FORGET -> forgotten.add(plan.argument(Argument.ADDRESS), plan.argument(Argument.LENGTH));
      case RELEASE, UNLOCK, FORK -> {
        if (epoch != null) {
          epoch.endEpoch(used);
        }
      }
      default -> {}
    }
    stretchIsOver = plan.progress == stretchEnd;
    return true;
  }

  private void markLines(int end, int modeBits) {
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int zeroBase = chunk.baseCount;
    int[] blocks = flat.blocks;
    long[] operations = flat.operations;
    long[] recent = used.recent;
    int firstBase = base;
    long words = 0;
    long uncheckedAnyway = 0;
    for (int next = block; next != end; next++) {
      int at = FIELDS * ids[next];
      int to = blocks[at + END_OF_OPERATIONS];
      int from = blocks[at + FIRST_OPERATION];
      // With != the compiler does not unroll this loop, which runs only a few times.
      for (int i = from; i != to; i += OPERATION_WORDS) {
        long operation = operations[i + 1];
        long address = FlatBlocks.address(operations[i], operation, bases, firstBase, zeroBase);
        long key = Lines.key(address, FlatBlocks.write((int) operation));
        long last = address + AccessBits.size((int) operation) - 1;
        int place = UsedLines.place(key);
        if (recent[place] == key
            && (address ^ last) < Lines.BYTES
            && address >= LOWEST_PLAIN_ADDRESS) {
          recent[place + 1] |= Lines.bit(address);
        } else {
          markUnlessMasked(i, firstBase, modeBits);
        }
      }
      words += to - from;
      uncheckedAnyway += blocks[at + UNCHECKED_ACCESSES];
      firstBase += blocks[at + BASES];
    }
    passed(end, firstBase, words, modeBits == 0 ? uncheckedAnyway : words / OPERATION_WORDS);
  }

  private void markBytes(int end, EpochBytes bytesOfEpoch) {
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int zeroBase = chunk.baseCount;
    int[] blocks = flat.blocks;
    long[] operations = flat.operations;
    long[][] sheets = bytesOfEpoch.recent;
    int firstBase = base;
    long words = 0;
    long uncheckedAnyway = 0;
    long repeated = 0;
    for (int next = block; next != end; next++) {
      int at = FIELDS * ids[next];
      int to = blocks[at + END_OF_OPERATIONS];
      int from = blocks[at + FIRST_OPERATION];
      for (int i = from; i != to; i += OPERATION_WORDS) {
        long operation = operations[i + 1];
        long address = FlatBlocks.address(operations[i], operation, bases, firstBase, zeroBase);
        long key = Lines.key(address, FlatBlocks.write((int) operation));
        int offset = (int) address & (Lines.BYTES - 1);
        // The flag of an unchecked access makes it look too long for any line.
        int size = (int) operation & (AccessBits.SIZE_MASK | AccessBits.UNCHECKED);
        long[] sheet = sheets[EpochBytes.place(key)];
        if (sheet[EpochBytes.KEY] == key
            && offset + size <= Lines.BYTES
            && address >= LOWEST_PLAIN_ADDRESS) {
          long before = sheet[Lines.indexInPage(address)];
          long fresh = ByteMasks.of(offset, size) & ~before;
          sheet[Lines.indexInPage(address)] = before | fresh;
          sheet[EpochBytes.USED] |= Lines.bit(address);
          repeated += ~(fresh | -fresh) >>> (Long.SIZE - 1);
        } else {
          markUnlessMasked(i, firstBase, 0);
        }
      }
      words += to - from;
      uncheckedAnyway += blocks[at + UNCHECKED_ACCESSES];
      firstBase += blocks[at + BASES];
    }
    repeats += repeated;
    passed(end, firstBase, words, uncheckedAnyway);
  }

  private void passed(int end, int nextBase, long operationWords, long uncheckedAccesses) {
    block = end;
    base = nextBase;
    accesses += operationWords / OPERATION_WORDS;
    unchecked += uncheckedAccesses;
  }

  /** The loops count every access of a block, so a masked one is taken off again. */
  private void markUnlessMasked(int operation, int firstBase, int modeBits) {
    int index = operation / OPERATION_WORDS;
    long address = table.address(index, chunk.bases, firstBase);
    int bits = BlockTable.bits(table.words[index]) | modeBits;
    if (address >= 0) {
      mark(address, bits);
    } else {
      accesses--;
      unchecked -= AccessBits.isData(bits) ? 0 : 1;
    }
  }

  private void mark(long address, int bits) {
    int write = FlatBlocks.write(bits);
    int size = AccessBits.size(bits);
    int head = Math.min(size, Lines.BYTES - ((int) address & (Lines.BYTES - 1)));
    if (epoch != null && AccessBits.isData(bits)) {
      boolean novel = epoch.add(address, head, write);
      novel |= head < size && epoch.add(address + head, size - head, write);
      repeats += novel ? 0 : 1;
    } else {
      used.add(Lines.key(address, write), Lines.bit(address));
      used.add(Lines.key(address + size - 1, write), Lines.bit(address + size - 1));
    }
  }
}
