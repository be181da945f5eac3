package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.sample.CopyBits.ANY_DIRT;
import static dev.faultline.analyzer.sample.CopyBits.DIRTY;
import static dev.faultline.analyzer.sample.CopyBits.DIRTY_SINCE_SWITCH;
import static dev.faultline.analyzer.sample.CopyBits.FETCHED;
import static dev.faultline.analyzer.sample.CopyBits.FETCHED_TO_WRITE;
import static dev.faultline.analyzer.sample.CopyBits.GRANTS;
import static dev.faultline.analyzer.sample.CopyBits.HAS_MASKS;
import static dev.faultline.analyzer.sample.CopyBits.RENEWED;
import static dev.faultline.analyzer.sample.CopyBits.SINCE_CROWDING;
import static dev.faultline.analyzer.sample.CopyBits.SPLIT;
import static dev.faultline.analyzer.sample.CopyBits.SWITCHED_OUT;
import static dev.faultline.analyzer.sample.CopyBits.WAY;
import static dev.faultline.analyzer.sample.CopyBits.WRITTEN_IN_STINT;
import static dev.faultline.analyzer.sample.CopyBits.linesWithMetadata;
import static dev.faultline.analyzer.sample.CopyBits.stintsBefore;
import static dev.faultline.analyzer.sample.CopyBits.usedBy;
import static dev.faultline.models.machine.cache.TagArray.NO_LINE;

import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A core's private caches, as far as its threads' touches show them. A stint is a region, or the
 * part of one between context switches.
 *
 * <p>It waits mostly for the host's memory, so a set's lines and their {@link CopyBits} lie
 * together, the latest first.
 */
final class RoughCache {
  private static final int WAYS = 8;
  private static final int WORDS = 2;
  private static final int SET_WORDS = WAYS * WORDS;

  /** Metadata falls into other sets than its data, so some lines outlast the average. */
  private static final int SURELY_CROWDED = WAYS + WAYS / 2;

  /** For each way, its line and then its bits. */
  private final long[] copies;

  /** The bytes that may be read, and those that may be written. */
  private final long[] masks;

  private final int setMask;
  private final BitSet setsOfStint = new BitSet();
  private final SharedLines shared;

  // Whose stint it is.
  private int slot = Boundary.VACANT;
  private int region;

  private long stint;
  private long stintsSinceSwitch;
  private long touchesInStint;

  RoughCache(int capacity, SharedLines shared) {
    this.shared = shared;
    setMask = Math.max(1, Integer.highestOneBit(capacity / WAYS)) - 1;
    copies = new long[(setMask + 1) * SET_WORDS];
    masks = new long[copies.length];
    Arrays.setAll(copies, at -> at % WORDS == 0 ? NO_LINE : at / WORDS % WAYS);
  }

  /**
   * Sets what the touch does here, and tells whether the core had written the line and kept it to
   * itself.
   */
  boolean use(LineTouch touch) {
    touch.spilled.elementsCount = 0;
    touch.committed.elementsCount = 0;
    touch.writtenBack = NO_LINE;
    if (touch.slot != slot || touch.region != region) {
      beginStint(touch);
    }
    if ((touch.read | touch.written) == 0) {
      touch.outcome = Outcome.HIT;
      touch.isCrowdedOut = false;
      return false;
    }
    int set = setOf(touch.line);
    setsOfStint.set(set / SET_WORDS);
    touchesInStint++;
    // One pass finds the line, and moves those before it back.
    long line = touch.line;
    long bits = 0;
    int crowd = 0;
    for (int at = set; at < set + SET_WORDS; at += WORDS) {
      long foundLine = copies[at];
      long foundBits = copies[at + 1];
      copies[at] = line;
      copies[at + 1] = bits;
      line = foundLine;
      bits = foundBits;
      crowd += linesWithMetadata(bits);
      if (line == touch.line) {
        break;
      }
    }
    bits = line == touch.line ? hit(touch, bits, crowd > WAYS) : miss(touch, line, bits);
    long used = usedBy(grant(touch, set, bits) | CopyBits.of(touch), slot, stint);
    int hadLines = touch.outcome == Outcome.MISS ? 1 : linesWithMetadata(bits);
    touch.metadataMisses = linesWithMetadata(used) - (touch.isCrowdedOut ? 0 : hadLines);
    touch.writesAgain = (bits & WRITTEN_IN_STINT) != 0;
    copies[set + 1] = used;
    return (bits & DIRTY) != 0;
  }

  /** Shows it another core's touch, and tells whether that takes anything from it. */
  boolean snoop(LineTouch touch) {
    int at = find(touch.line);
    if (at < 0) {
      return false;
    }
    long bits = copies[at + 1];
    int set = setOf(touch.line);
    if (touch.written == 0) {
      copies[at + 1] = bits & ~(ANY_DIRT | RENEWED | FETCHED_TO_WRITE);
      masks[masksOf(set, bits) + 1] = 0;
      return (bits & DIRTY) != 0;
    }
    int last = set + SET_WORDS - WORDS;
    System.arraycopy(copies, at + WORDS, copies, at, last - at);
    copies[last] = NO_LINE;
    copies[last + 1] = bits & WAY;
    return true;
  }

  /** Whether it has the line from that slot's use. */
  boolean hasFrom(int user, long line) {
    int at = find(line);
    return at >= 0 && CopyBits.slot(copies[at + 1]) == user;
  }

  /** The slot that it last saw. */
  int slot() {
    return slot;
  }

  /** Its lines, by stints and within each set the oldest first. */
  List<CachedLine> contents() {
    List<CachedLine> lines = new ArrayList<>();
    int[] crowds = new int[setMask + 1];
    for (int age = 0; age < WAYS; age++) {
      for (int number = 0; number <= setMask; number++) {
        int set = number * SET_WORDS;
        long line = copies[set + age * WORDS];
        long bits = withGrantsOfThread(copies[set + age * WORDS + 1]);
        if (line != NO_LINE) {
          boolean isCrowdedOut = crowds[number] >= SURELY_CROWDED;
          lines.add(
              new CachedLine(
                  line,
                  bits,
                  stintsBefore(bits, stint),
                  readable(set, bits),
                  writable(set, bits),
                  isCrowdedOut));
          crowds[number] += linesWithMetadata(bits);
        }
      }
    }
    lines.sort(Comparator.comparingLong(CachedLine::age));
    Collections.reverse(lines);
    return lines;
  }

  private void beginStint(LineTouch touch) {
    // The lines of a short region are among the latest anyway.
    if (touch.interrupts || touchesInStint > 2L * setMask) {
      for (int set = setsOfStint.nextSetBit(0); set >= 0; set = setsOfStint.nextSetBit(set + 1)) {
        endStintIn(set * SET_WORDS, touch);
      }
    }
    touchesInStint = 0;
    setsOfStint.clear();
    stint++;
    stintsSinceSwitch = touch.slot == slot ? stintsSinceSwitch + 1 : 0;
    slot = touch.slot;
    region = touch.region;
  }

  private void endStintIn(int set, LineTouch touch) {
    for (int at = set; at < set + SET_WORDS; at += WORDS) {
      if (!hasAccessBits(copies[at], copies[at + 1])) {
        continue;
      }
      if (touch.interrupts) {
        touch.spilled.add(copies[at]);
        copies[at + 1] = (copies[at + 1] & ~DIRTY_SINCE_SWITCH) | SWITCHED_OUT;
      } else {
        touch.committed.add(copies[at]);
      }
    }
  }

  /** Gives the bits of the line as it is fetched. */
  private long miss(LineTouch touch, long victim, long victimBits) {
    if (hasAccessBits(victim, victimBits)) {
      touch.spilled.add(victim);
    }
    touch.writtenBack = (victimBits & DIRTY) != 0 ? victim : NO_LINE;
    touch.outcome = Outcome.MISS;
    touch.isCrowdedOut = false;
    boolean beginsWithWrite = touch.written != 0 && (touch.read & touch.written) == 0;
    return (victimBits & WAY)
        | FETCHED
        | (beginsWithWrite ? FETCHED_TO_WRITE : 0)
        | (shared.isSplit(touch.line) ? SPLIT : 0);
  }

  private long hit(LineTouch touch, long bits, boolean isCrowdedOut) {
    Outcome ifStayed = stintsBefore(bits, stint) == 0 ? Outcome.HIT : Outcome.RENEWED;
    touch.outcome = (bits & SWITCHED_OUT) != 0 ? Outcome.RELOADED : ifStayed;
    touch.isCrowdedOut = isCrowdedOut;
    long lost =
        (isCrowdedOut ? SINCE_CROWDING : 0) | (ifStayed == Outcome.HIT ? 0 : WRITTEN_IN_STINT);
    return withGrantsOfThread(bits & ~lost);
  }

  /** Grants the touch its bytes, and gives the line's bits after that. */
  private long grant(LineTouch touch, int set, long bits) {
    touch.ungranted = 0;
    if ((bits & (touch.written == 0 ? FETCHED : FETCHED_TO_WRITE)) != 0) {
      return bits;
    }
    long readable = readable(set, bits);
    long writable = writable(set, bits);
    touch.ungranted = Long.bitCount((touch.read & ~readable) | (touch.written & ~writable));
    masks[masksOf(set, bits)] = readable | touch.read | touch.written;
    masks[masksOf(set, bits) + 1] = writable | touch.written;
    return bits | HAS_MASKS;
  }

  /** A line loses its grants in a context switch, which is made up for here. */
  private long withGrantsOfThread(long bits) {
    return stintsBefore(bits, stint) > stintsSinceSwitch ? bits & ~GRANTS : bits;
  }

  private long readable(int set, long bits) {
    return (bits & FETCHED) != 0 ? -1 : (bits & HAS_MASKS) != 0 ? masks[masksOf(set, bits)] : 0;
  }

  private long writable(int set, long bits) {
    return (bits & FETCHED_TO_WRITE) != 0
        ? -1
        : (bits & HAS_MASKS) != 0 ? masks[masksOf(set, bits) + 1] : 0;
  }

  private boolean hasAccessBits(long line, long bits) {
    return line != NO_LINE && (line & Skim.NOT_DATA) == 0 && stintsBefore(bits, stint) == 0;
  }

  private int find(long line) {
    for (int at = setOf(line), end = at + SET_WORDS; at < end; at += WORDS) {
      if (copies[at] == line) {
        return at;
      }
    }
    return -1;
  }

  private int setOf(long line) {
    return ((int) line & setMask) * SET_WORDS;
  }

  private static int masksOf(int set, long bits) {
    return set + (int) (bits & WAY) * WORDS;
  }
}
