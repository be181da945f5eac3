package dev.faultline.models.schemes.arc;

import dev.faultline.models.metadata.region.RegionPage;
import java.util.function.IntConsumer;

/** The access bits that one active region has sent to the AIM, for the lines of one page. */
final class PublishedBits extends RegionPage<PublishedBits> {
  private final ByteSets sets;
  private final int[] reads = new int[LINES];
  private final int[] writes = new int[LINES];
  private long lines;

  PublishedBits(ByteSets sets) {
    this.sets = sets;
  }

  int reads(long line) {
    return reads[index(line)];
  }

  int writes(long line) {
    return writes[index(line)];
  }

  void add(long line, int moreReads, int moreWrites) {
    reads[index(line)] = sets.union(reads(line), moreReads);
    writes[index(line)] = sets.union(writes(line), moreWrites);
    lines |= bit(line);
  }

  void forEachSet(IntConsumer action) {
    for (long rest = lines; rest != 0; rest &= rest - 1) {
      action.accept(reads(lowest(rest)));
      action.accept(writes(lowest(rest)));
    }
  }

  @Override
  protected void clear() {
    for (; lines != 0; lines &= lines - 1) {
      reads[index(lowest(lines))] = ByteSets.EMPTY;
      writes[index(lowest(lines))] = ByteSets.EMPTY;
    }
  }

  @Override
  protected void forget(long line, long bytes) {
    reads[index(line)] = sets.without(reads(line), bytes);
    writes[index(line)] = sets.without(writes(line), bytes);
  }

  @Override
  protected long lines() {
    return lines;
  }
}
