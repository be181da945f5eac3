package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An unordered list that reuses its {@link Dependence} objects. */
final class DependenceList {
  private final List<Dependence> slots = new ArrayList<>();
  private int size;

  int size() {
    return size;
  }

  Dependence get(int index) {
    return slots.get(index);
  }

  Dependence add(Access source, Access destination) {
    if (size == slots.size()) {
      slots.add(new Dependence());
    }
    return slots.get(size++).set(source, destination);
  }

  /** Moves the last one into its place. */
  void remove(int index) {
    Collections.swap(slots, index, --size);
  }
}
