package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.cache.TagArray;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A core's L1 and its L2, which includes the L1, and the copies that its region has used. */
final class ArcCaches {
  static final int NOBODY = -1;

  final TagArray l1;
  final TagArray l2;
  final WriteSignature signature;
  final List<Copy> used = new ArrayList<>();

  /** The thread whose bits the copies have. */
  int thread = NOBODY;

  private final @Nullable Copy[] inL1;
  private final @Nullable Copy[] inL2;

  ArcCaches(ArcDesign design) {
    l1 = new TagArray(design.machine().geometry("the L1", design.machine().l1()));
    l2 = new TagArray(design.machine().geometry("the L2", design.l2()));
    signature = new WriteSignature(design.signatureBits());
    inL1 = new Copy[l1.slots()];
    inL2 = new Copy[l2.slots()];
  }

  Copy atL1(int slot) {
    return Objects.requireNonNull(inL1[slot]);
  }

  void fillL1(int slot, Copy copy) {
    l1.fill(slot, copy.line);
    inL1[slot] = copy;
  }

  Copy atL2(int slot) {
    Copy copy = inL2[slot];
    if (copy == null) {
      copy = new Copy(this, slot);
      inL2[slot] = copy;
    }
    return copy;
  }

  @Nullable Copy find(long line) {
    int slot = l2.find(line);
    return slot == TagArray.ABSENT ? null : atL2(slot);
  }

  boolean holds(Copy copy) {
    return l2.line(copy.slot) != TagArray.NO_LINE;
  }

  void remove(Copy copy) {
    int slot = l1.find(copy.line);
    if (slot != TagArray.ABSENT) {
      l1.remove(slot);
    }
    l2.remove(copy.slot);
    copy.clearBits();
    copy.changes = ByteSets.EMPTY;
    copy.rivalled = false;
    copy.deferred = false;
    copy.inUse = false;
  }

  boolean isDoubtful(Copy copy) {
    return copy.doubtful || signature.hadSince(copy.nextSignature, copy.line);
  }

  /** The copy is known to be as new as the region's start. */
  void use(Copy copy) {
    copy.doubtful = false;
    copy.nextSignature = signature.current();
    copy.inUse = true;
    if (!copy.listed) {
      copy.listed = true;
      used.add(copy);
    }
  }

  /** Self-invalidates: each copy in the signature that was not just validated becomes doubtful. */
  void closeSignature() {
    if (signature.close()) {
      forEach(
          copy -> {
            copy.doubtful = isDoubtful(copy);
            copy.nextSignature = 0;
          });
      signature.restart();
    }
  }

  void forEach(Consumer<Copy> action) {
    for (Copy copy : inL2) {
      if (copy != null) {
        action.accept(copy);
      }
    }
  }
}
