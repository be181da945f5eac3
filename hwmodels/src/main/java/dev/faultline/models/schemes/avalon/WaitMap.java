package dev.faultline.models.schemes.avalon;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Avalon's T.waitMap: for each other thread, the region that may have read what T's region then
 * wrote. T awaits them at its boundary, lowest thread first.
 */
final class WaitMap {
  private static final Comparator<Conflict> BY_THREAD =
      Comparator.comparingInt(entry -> entry.other.thread.id());

  /** The first {@code size} are in use, and the rest are kept for reuse. */
  private final List<Conflict> entries = new ArrayList<>();

  /** By slot. A position is valid if the entry there names that slot's thread. */
  private int[] positions = new int[0];

  private int size;
  private int passed;

  /** Adds the reader's executing region, unless it is there already, and returns its entry. */
  Conflict add(RegionThread reader) {
    if (reader.slot >= positions.length) {
      positions = Arrays.copyOf(positions, 2 * reader.slot + 1);
    }
    int position = positions[reader.slot];
    if (position < size && entries.get(position).other == reader) {
      Conflict entry = entries.get(position);
      if (!entry.exists()) {
        entry.suspect(reader);
      }
      return entry;
    }
    if (size == entries.size()) {
      entries.add(new Conflict(reader));
    }
    positions[reader.slot] = size;
    Conflict entry = entries.get(size++);
    entry.suspect(reader);
    return entry;
  }

  /** Orders the entries once the region has made its last write. */
  void close() {
    if (size > 1) {
      entries.subList(0, size).sort(BY_THREAD);
    }
  }

  /** The next entry whose region still executes. Once there is none, the map is empty. */
  @Nullable Conflict pending() {
    for (; passed < size; passed++) {
      if (entries.get(passed).exists()) {
        return entries.get(passed);
      }
    }
    size = 0;
    passed = 0;
    return null;
  }
}
