package dev.faultline.models.schemes.ce;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.testing.Raised;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The definition in the paper's section 4.1, with no caches: a list of what active regions did. */
final class ReferenceConflicts implements Watcher {
  /** The first access of a region to a byte. */
  record Use(int thread, long address, boolean write, long site) {}

  final List<Use> active = new ArrayList<>();

  /** For each access that raises, every exception that would describe it. */
  final List<Set<Raised>> exceptions = new ArrayList<>();

  /** Every conflict, as one byte with its two sites. */
  final Set<Raised> conflicts = new HashSet<>();

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      long start = batch.address[i];
      boolean write = AccessBits.isWrite(bits);
      if ((bits & AccessBits.UNCHECKED) == 0) {
        check(thread.id(), start, AccessBits.size(bits), write, batch.site[i]);
      }
      for (long at = start; AccessBits.isData(bits) && at < start + AccessBits.size(bits); at++) {
        if (!uses(thread.id(), at, write)) {
          active.add(new Use(thread.id(), at, write, batch.site[i]));
        }
      }
    }
  }

  @Override
  public void endRegion(ThreadView thread) {
    active.removeIf(use -> use.thread == thread.id());
  }

  @Override
  public void forget(long address, long length) {
    active.removeIf(use -> use.address >= address && use.address < address + length);
  }

  @Override
  public void measure(Measurements out) {}

  boolean uses(int thread, long address, boolean write) {
    return active.stream()
        .anyMatch(u -> u.thread == thread && u.address == address && u.write == write);
  }

  boolean wouldConflict(int thread, long start, int bits) {
    return !others(thread, start, AccessBits.size(bits), AccessBits.isWrite(bits)).isEmpty();
  }

  private List<Use> others(int thread, long start, int size, boolean write) {
    return active.stream()
        .filter(use -> use.thread != thread && (write || use.write))
        .filter(use -> use.address >= start && use.address < start + size)
        .toList();
  }

  private void check(int thread, long start, int size, boolean write, long site) {
    List<Use> others = others(thread, start, size, write);
    boolean wrote = others.stream().anyMatch(Use::write);
    long[] bytes =
        others.stream()
            .filter(u -> u.write == wrote)
            .mapToLong(Use::address)
            .distinct()
            .sorted()
            .toArray();
    Set<Raised> answers = new HashSet<>();
    for (Use other : others) {
      ExceptionKind kind = ExceptionKind.of(write, other.write);
      conflicts.add(new Raised(kind, other.address, 1, thread, site, other.thread, other.site));
      if (other.write == wrote && other.address == bytes[0]) {
        answers.add(
            new Raised(kind, bytes[0], bytes.length, thread, site, other.thread, other.site));
      }
    }
    if (!answers.isEmpty()) {
      exceptions.add(answers);
    }
  }
}
