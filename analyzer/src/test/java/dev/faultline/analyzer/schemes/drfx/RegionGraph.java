package dev.faultline.analyzer.schemes.drfx;

import dev.faultline.models.schemes.drfx.Drfx;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The slow twin: Definition 1 of the paper. A region precedes the next one of its thread, and any
 * with a conflicting data access that may have taken effect after its own.
 */
final class RegionGraph implements Drfx.RecordingObserver {
  private record Executed(
      int thread, int region, long address, int bits, long issued, long completed) {}

  private final List<Executed> accesses = new ArrayList<>();
  private final List<Set<Integer>> successors = new ArrayList<>();
  private final Map<Integer, Integer> currentRegion = new HashMap<>();

  @Override
  public void executed(
      int thread, boolean startsRegion, long address, int bits, long issued, long completed) {
    if (startsRegion) {
      Integer previous = currentRegion.put(thread, successors.size());
      if (previous != null) {
        successors.get(previous).add(successors.size());
      }
      successors.add(new HashSet<>());
    }
    if (AccessBits.isData(bits)) {
      accesses.add(
          new Executed(thread, currentRegion.get(thread), address, bits, issued, completed));
    }
  }

  boolean isSerializable() {
    for (Executed first : accesses) {
      for (Executed second : accesses) {
        if (conflict(first, second) && first.issued <= second.completed) {
          successors.get(first.region).add(second.region);
        }
      }
    }
    int[] predecessors = new int[successors.size()];
    successors.forEach(next -> next.forEach(region -> predecessors[region]++));
    List<Integer> serial = new ArrayList<>();
    for (int region = 0; region < predecessors.length; region++) {
      if (predecessors[region] == 0) {
        serial.add(region);
      }
    }
    for (int i = 0; i < serial.size(); i++) {
      for (int next : successors.get(serial.get(i))) {
        if (--predecessors[next] == 0) {
          serial.add(next);
        }
      }
    }
    return serial.size() == successors.size();
  }

  private static boolean conflict(Executed a, Executed b) {
    return a.thread != b.thread
        && AccessBits.isWrite(a.bits | b.bits)
        && a.address < b.address + AccessBits.size(b.bits)
        && b.address < a.address + AccessBits.size(a.bits);
  }
}
