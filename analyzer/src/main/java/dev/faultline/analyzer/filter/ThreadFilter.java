package dev.faultline.analyzer.filter;

import static dev.faultline.analyzer.filter.FlatBlocks.BASES;
import static dev.faultline.analyzer.filter.FlatBlocks.END_OF_OPERATIONS;
import static dev.faultline.analyzer.filter.FlatBlocks.FIELDS;
import static dev.faultline.analyzer.filter.FlatBlocks.FIRST_OPERATION;
import static dev.faultline.analyzer.filter.FlatBlocks.INSTRUCTIONS;
import static dev.faultline.analyzer.filter.FlatBlocks.OPERATION_WORDS;
import static dev.faultline.analyzer.filter.FlatBlocks.STACK_MOVE;
import static dev.faultline.analyzer.filter.FlatBlocks.UNCHECKED_ACCESSES;
import static dev.faultline.models.filter.FilteredBatch.NO_LINE;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.replay.BatchFiller;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.filter.FilterNeeds;
import dev.faultline.models.filter.FilteredBatch;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.trace.event.AccessBits;
import java.util.Objects;

/**
 * Fills one thread's batches with the accesses that some model needs. It shares nothing with other
 * threads' filters, and works out a site only for an access that may be named.
 */
final class ThreadFilter extends BatchFiller {
  /** With no cache to follow, any table of quiet bytes will do. */
  private static final CacheGeometry ANY_TABLE = new CacheGeometry(1 << 10, 2, Lines.BYTES);

  private final FlatBlocks flat;
  private final boolean modelsCache;
  private final boolean followsLocks;
  private final FilterCache cache;
  private final StretchPages pages;
  private final Audiences audiences;
  private long regionSize;

  ThreadFilter(Plan plan, int thread, Schedule schedule, FilterNeeds needs, Contention contention) {
    super(plan, thread, schedule);
    flat = contention.blocks();
    modelsCache = needs.cache() != null;
    followsLocks = needs.otherLockOrders();
    cache = new FilterCache(Objects.requireNonNullElse(needs.cache(), ANY_TABLE));
    pages = new StretchPages(contention, thread, plan.peakThreads(), needs.sharedBytes());
    audiences = new Audiences(cache, pages, modelsCache);
  }

  @Override
  protected boolean passBlocks(int end, int modeBits) {
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int zeroBase = chunk.baseCount;
    int[] blocks = flat.blocks;
    long[] operations = flat.operations;
    long[] entries = cache.entries;
    int[] hints = cache.hints;
    int shift = cache.lineShift;
    int firstBase = base;
    long now = cache.now;
    int words = 0;
    int unchecked = 0;
    int next = block;
    for (; next != end; next++) {
      int id = ids[next];
      int at = FIELDS * id;
      int from = blocks[at + FIRST_OPERATION];
      int to = blocks[at + END_OF_OPERATIONS];
      // With != the compiler does not unroll this loop, which runs only a few times.
      for (int i = from; i != to; i += OPERATION_WORDS) {
        long operation = operations[i + 1];
        long address = FlatBlocks.address(operations[i], operation, bases, firstBase, zeroBase);
        long line = address >>> shift;
        int entry = hints[FilterCache.hintOf(line)];
        long quiet = entries[entry + FilterCache.QUIET + FlatBlocks.write((int) operation)];
        // Bytes past the line's end are never quiet. Only the low six bits of a shift count.
        long loud = ~(quiet >>> (address - (line << shift))) << -operation;
        if (((entries[entry + FilterCache.LINE] ^ line) | loud) == 0) {
          entries[entry + FilterCache.LAST_USE] = ++now;
          continue;
        }
        cache.now = now;
        boolean full = consider(i / OPERATION_WORDS, firstBase, modeBits);
        now = cache.now;
        if (full) {
          passed(next, firstBase, words, unchecked, modeBits);
          stopAfter(id, (i - from) / OPERATION_WORDS, modeBits);
          return true;
        }
      }
      if (next == end - 1) {
        lastSite = siteOf(table.lastInstruction[id]);
      }
      if (blocks[at + STACK_MOVE] != 0) {
        moveStack(id, firstBase);
      }
      words += to - from;
      unchecked += blocks[at + UNCHECKED_ACCESSES];
      instructions += blocks[at + INSTRUCTIONS];
      firstBase += blocks[at + BASES];
    }
    cache.now = now;
    passed(next, firstBase, words, unchecked, modeBits);
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    batch.walked++;
    regionSize += AccessBits.isData(bits) ? 1 : 0;
    sift(address, bits, instruction, time());
  }

  @Override
  protected boolean passStep() {
    Step step = plan.step;
    if (step == Step.EXIT && !leaveCache()) {
      return false;
    }
    if (step == Step.END_REGION && modelsCache) {
      endRegion();
    } else if (step == Step.FORGET) {
      pages.forget();
      cache.resetAll();
    } else if (step == Step.LOCK && followsLocks) {
      audiences.lock((int) plan.argument(Argument.OBJECT));
    } else if (step == Step.UNLOCK && followsLocks) {
      audiences.unlock((int) plan.argument(Argument.OBJECT));
    }
    if (pages.pass(plan.progress)) {
      cache.resetAll();
    }
    return super.passStep();
  }

  @Override
  protected boolean finish() {
    if (modelsCache) {
      endRegion();
    }
    return leaveCache();
  }

  private void passed(int nextBlock, int nextBase, int words, int unchecked, int modeBits) {
    block = nextBlock;
    base = nextBase;
    batch.walked += words / OPERATION_WORDS;
    regionSize += modeBits == 0 ? words / OPERATION_WORDS - unchecked : 0;
  }

  /** Leaves the rest of a block for the next batch. */
  private void stopAfter(int id, int lastAccess, int modeBits) {
    for (access = 0; access <= lastAccess; access++) {
      int bits = BlockTable.bits(table.words[table.firstAccess[id] + access]) | modeBits;
      regionSize += AccessBits.isData(bits) ? 1 : 0;
    }
  }

  /** Looks twice at an access that was not quiet, and says whether the batch is now full. */
  private boolean consider(int index, int firstBase, int modeBits) {
    long word = table.words[index];
    long address = BlockTable.address(word, table.offsets[index], chunk.bases, firstBase);
    int bits = BlockTable.bits(word) | modeBits;
    if (address < 0) {
      // It was masked, and its block counts it all the same.
      regionSize -= AccessBits.isData(bits) ? 1 : 0;
      return false;
    }
    long time = instructions + BlockTable.instructionsBefore(word);
    sift(address, bits, BlockTable.instruction(word), time);
    return batch.isFull();
  }

  private void sift(long address, int bits, int instruction, long time) {
    int lineBytes = 1 << cache.lineShift;
    int audience = 0;
    long displaced = NO_LINE;
    int length;
    for (int left = AccessBits.size(bits); left > 0; left -= length) {
      long at = address + AccessBits.size(bits) - left;
      length = Math.min(left, lineBytes - ((int) at & (lineBytes - 1)));
      int entry = cache.use(at >>> cache.lineShift);
      if (modelsCache && cache.displaced != NO_LINE) {
        if (displaced != NO_LINE) {
          batch.addFiltered(0, FilteredBatch.DISPLACEMENT, 0, time, displaced);
        }
        displaced = cache.displaced;
      }
      audience |= audiences.of(entry, at, length, bits);
    }
    if (audience != 0) {
      long site = audience == FilteredBatch.FOR_CACHE ? 0 : siteOf(instruction);
      batch.addFiltered(address, bits | audience, site, time, displaced);
    }
  }

  private void endRegion() {
    if (regionSize > 0) {
      batch.addFiltered(regionSize, FilteredBatch.REGION_SIZE, 0, time(), NO_LINE);
      regionSize = 0;
      cache.resetAll();
    }
  }

  /** The core's next thread finds these lines, and they go first. Returns whether all are told. */
  private boolean leaveCache() {
    long line = modelsCache ? cache.takeOldest() : NO_LINE;
    if (line != NO_LINE) {
      batch.addFiltered(0, FilteredBatch.DISPLACEMENT, 0, time(), line);
    }
    return line == NO_LINE;
  }
}
