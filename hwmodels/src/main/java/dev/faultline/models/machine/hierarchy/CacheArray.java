package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.TagArray;

/** The tags of one cache, and the state of the line in each slot. */
final class CacheArray {
  final TagArray tags;
  final byte[] states;
  final int latency;

  CacheArray(Machine machine, Level level) {
    CacheGeometry geometry = machine.geometry("a cache", level);
    tags = new TagArray(geometry);
    states = new byte[tags.slots()];
    latency = level.latency();
  }

  byte state(long line) {
    int slot = tags.find(line);
    return slot == TagArray.ABSENT ? LineState.INVALID : states[slot];
  }

  /** Changes or drops the line if it is here, and leaves the LRU order alone. */
  void change(long line, byte state) {
    int slot = tags.find(line);
    if (slot != TagArray.ABSENT) {
      states[slot] = state;
      if (state == LineState.INVALID) {
        tags.remove(slot);
      }
    }
  }

  /** Makes the line the most recently used if it is here, and gives its state. */
  byte use(long line) {
    int slot = tags.find(line);
    if (slot == TagArray.ABSENT) {
      return LineState.INVALID;
    }
    tags.touch(slot);
    return states[slot];
  }

  void fill(int slot, long line, byte state) {
    tags.fill(slot, line);
    states[slot] = state;
  }
}
