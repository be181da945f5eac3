package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import java.util.Arrays;
import java.util.List;

/**
 * Avalon-I's metadata (Algorithms 7 and 8): one word for a variable, which is WrEx or RdEx with an
 * epoch, or RdSh. RdSh does not say who the readers are, so a write to it waits for every executing
 * region.
 *
 * <p>From its low end, a word holds the state, a narrow clock and the thread's slot. When a
 * thread's clock no longer fits, a sweep gives every open region the clock 1, and every other epoch
 * 0.
 */
final class StateWords implements Metadata {
  /** What the paper's 32-bit word has room for. The model's word is wider. */
  private static final int PAPER_THREADS = 1 << 9;

  private static final int STATE_BITS = 2;
  private static final int STATE_MASK = (1 << STATE_BITS) - 1;
  private static final int RD_EX = 0;
  private static final int WR_EX = 1;
  private static final int RD_SH = 2;

  private final MetadataCosts costs = new MetadataCosts(1);
  private final Shadow shadow;
  private final List<RegionThread> slots;
  private final long clockMask;
  private final int slotShift;

  /** By slot: what the resets have taken off the thread's clock. */
  private long[] clockOffsets = new long[0];

  private long resets;
  private long readSharedWrites;

  StateWords(Shadow shadow, Threads threads, int clockBits) {
    this.shadow = shadow;
    slots = threads.slots();
    clockMask = (1L << clockBits) - 1;
    slotShift = STATE_BITS + clockBits;
  }

  @Override
  public MetadataCosts costs() {
    return costs;
  }

  @Override
  public void read(Claim claim, long bytes, long site) {
    claim.note(Touches.READ, bytes, site, 0);
    long[] words = MetadataWords.fit(claim.line, bytes);
    long exclusive = word(RD_EX, claim.owner);
    boolean changed = false;
    long rest = bytes;
    while (rest != 0) {
      int index = MetadataWords.first(words, rest);
      long granule = MetadataWords.granule(words, index);
      long word = words[index];
      if (word != RD_SH) {
        boolean open = isOpen(word);
        if (open && state(word) == WR_EX) {
          dropWriter(claim.line, granule);
        }
        boolean concurrentReader = open && state(word) == RD_EX && owner(word).isExecuting();
        words[index] = concurrentReader ? RD_SH : exclusive;
        changed = true;
      }
      rest &= ~granule;
    }
    costs.atomicOperations += changed ? 1 : 0;
  }

  @Override
  public void write(Claim claim, long bytes) {
    RegionThread self = claim.owner;
    long[] words = MetadataWords.fit(claim.line, bytes);
    long exclusive = word(WR_EX, self);
    boolean readShared = false;
    long rest = bytes;
    while (rest != 0) {
      int index = MetadataWords.first(words, rest);
      long word = words[index];
      if (word == RD_SH) {
        readShared = true;
      } else if (state(word) == RD_EX && isOpen(word)) {
        suspect(self, owner(word));
      }
      words[index] = exclusive;
      rest &= ~MetadataWords.granule(words, index);
    }
    costs.atomicOperations++;
    if (readShared) {
      readSharedWrites++;
      for (int slot = 0; slot < slots.size(); slot++) {
        costs.plainOperations += suspect(self, slots.get(slot)) ? 1 : 0;
      }
    }
  }

  @Override
  public void writeAtomically(RegionThread thread, Line line, long bytes) {
    MetadataWords.clear(line, bytes);
  }

  @Override
  public void regionStarts(RegionThread thread) {
    if (narrowClock(thread) > clockMask) {
      resetClocks();
    }
  }

  @Override
  public void restartCounts() {
    resets = 0;
    readSharedWrites = 0;
  }

  @Override
  public void measure(Measurements out) {
    out.metric(
        AvalonStatistics.COSTS,
        "read_shared_writes",
        "Writes to RdSh",
        Quantity.total(readSharedWrites),
        "accesses",
        "Writes that had to suspect every executing region of having read the variable");
    out.metric(
        AvalonStatistics.COSTS,
        "clock_resets",
        "Clock resets",
        (double) resets,
        "resets",
        "Sweeps over all metadata words because a thread's clock no longer fitted");
    if (slots.size() > PAPER_THREADS) {
      out.caveat(
          "More than "
              + PAPER_THREADS
              + " threads were live at once, too many for the paper's 32-bit metadata word. The"
              + " model uses a wider thread field, but still counts 4 bytes for a word.");
    }
  }

  /**
   * A region that has made no access has read nothing. Leaving it out also keeps a writer from
   * waiting for a thread that is blocked in a synchronisation call.
   */
  private static boolean suspect(RegionThread writer, RegionThread reader) {
    boolean possible = reader != writer && reader.isExecuting() && !reader.claims.isEmpty();
    if (possible) {
      writer.waitMap.add(reader);
    }
    return possible;
  }

  /** A read that goes on after an exception replaces WrEx, so the writer is no longer known. */
  private static void dropWriter(Line line, long bytes) {
    for (Claim claim = line.claims; claim != null; claim = claim.nextOfLine) {
      claim.revoke(bytes & claim.written);
    }
  }

  private void resetClocks() {
    shadow.forEachLine(this::resetWords);
    clockOffsets = Arrays.copyOf(clockOffsets, slots.size());
    for (RegionThread thread : slots) {
      clockOffsets[thread.slot] = thread.regionClock() - 1;
    }
    resets++;
    costs.plainOperations += costs.variables();
  }

  private void resetWords(Line line) {
    long[] words = line.words;
    for (int i = 0; words != null && i < words.length; i++) {
      if (words[i] != RD_SH) {
        words[i] = isOpen(words[i]) ? word(state(words[i]), 1, owner(words[i]).slot) : 0;
      }
    }
  }

  /** Whether the word's epoch names a region that executes or waits at its boundary. */
  private boolean isOpen(long word) {
    return (word >>> STATE_BITS & clockMask) == narrowClock(owner(word));
  }

  private long narrowClock(RegionThread thread) {
    long offset = thread.slot < clockOffsets.length ? clockOffsets[thread.slot] : 0;
    return thread.regionClock() - offset;
  }

  private RegionThread owner(long word) {
    return slots.get((int) (word >>> slotShift));
  }

  private long word(int state, RegionThread thread) {
    return word(state, narrowClock(thread), thread.slot);
  }

  private long word(int state, long clock, int slot) {
    return (long) slot << slotShift | clock << STATE_BITS | state;
  }

  private static int state(long word) {
    return (int) word & STATE_MASK;
  }
}
