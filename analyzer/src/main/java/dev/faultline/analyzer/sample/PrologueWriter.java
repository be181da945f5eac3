package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.Prologue;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.PastUses.Use;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.core.Residence;
import dev.faultline.trace.event.AccessBits;
import java.util.List;

/** Turns past uses into the accesses that leave one kind of model with its share of them. */
final class PrologueWriter {

  @FunctionalInterface
  private interface Accesses {
    void add(int thread, long address, int bits);
  }

  private final Recollection kept;
  private final Residence residence;
  private final Prologue prologue;
  private final Accesses ended;
  private final Accesses open;

  private PrologueWriter(Prologue prologue, Recollection kept, Residence residence) {
    this.prologue = prologue;
    this.kept = kept;
    this.residence = residence;
    ended = prologue::addEnded;
    open = prologue::addOpen;
  }

  static Prologue of(PastUses past, Recollection kept, Residence residence) {
    return new PrologueWriter(new Prologue(past.cut), kept, residence).write(past.uses);
  }

  private Prologue write(List<Use> uses) {
    if (kept == Recollection.EVERYTHING) {
      uses.forEach(this::recallEnded);
    }
    prologue.cacheEnded();
    uses.forEach(this::cacheEnded);

    prologue.openRegions();
    List<Use> inOpenRegions = uses.stream().filter(this::isOpen).toList();
    inOpenRegions.forEach(this::recallOpen);
    prologue.cacheOpen();
    inOpenRegions.forEach(this::cacheOpen);
    prologue.finish();
    return prologue;
  }

  private void recallEnded(Use use) {
    if (use.isWanted()) {
      write(use, use.endedWrite(), ended);
    } else if (use.isSplit() && present(use) != 0) {
      add(use, 1, AccessBits.WRITE, ended);
    }
  }

  private void cacheEnded(Use use) {
    // Only a detector that remembers writers cares which bytes these are.
    long written = renewed(use) & (kept == Recollection.EVERYTHING ? use.endedWrite() : -1);
    if (!isOpen(use)) {
      add(use, written == 0 || present(use) != -1 ? present(use) : 0, 0, ended);
      write(use, written, ended);
      keepDirty(use, written, ended);
    } else if ((use.openWrite() & renewed(use)) == 0) {
      write(use, written, ended);
    }
  }

  private void recallOpen(Use use) {
    if (use.isWanted()) {
      add(use, use.openRead() & ~present(use), 0, open);
      write(use, use.openWrite() & ~renewed(use), open);
    }
  }

  private void cacheOpen(Use use) {
    long written = use.openWrite() & renewed(use);
    add(use, (use.openRead() | (use.openWrite() & ~written)) & present(use), 0, open);
    write(use, written, open);
    if (residence == Residence.BESIDE_METADATA) {
      keepDirty(use, written, open);
    }
  }

  /** Dirties a line that no checked write has, and leaves its metadata alone. */
  private void keepDirty(Use use, long written, Accesses accesses) {
    CachedLine cached = use.cached();
    if (written == 0 && cached != null && cached.isDirty(residence) && present(use) != 0) {
      add(use, 1, AccessBits.WRITE | AccessBits.UNCHECKED, accesses);
    }
  }

  private boolean isOpen(Use use) {
    return kept != Recollection.NOTHING && (use.openRead() | use.openWrite()) != 0;
  }

  private long present(Use use) {
    CachedLine cached = use.cached();
    return cached == null ? 0 : cached.present(residence);
  }

  private long renewed(Use use) {
    CachedLine cached = use.cached();
    return cached == null ? 0 : cached.renewed(residence);
  }

  private void write(Use use, long bytes, Accesses accesses) {
    if (use.isSplit() && kept == Recollection.EVERYTHING) {
      add(use, Long.lowestOneBit(bytes), AccessBits.WRITE, accesses);
    }
    add(use, bytes, AccessBits.WRITE, accesses);
  }

  private static void add(Use use, long bytes, int flags, Accesses accesses) {
    int bits = flags | ((use.line() & Skim.NOT_DATA) == 0 ? 0 : AccessBits.UNCHECKED);
    for (long rest = bytes; rest != 0; ) {
      int first = ByteMasks.first(rest);
      int size = ByteMasks.first(~(rest >>> first));
      accesses.add(use.thread(), (use.line() << Skim.LINE_SHIFT) + first, bits | size);
      rest &= ~ByteMasks.of(first, size);
    }
  }
}
