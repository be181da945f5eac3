package dev.faultline.analyzer.describe.speculation;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.source.Guards;
import dev.faultline.analyzer.describe.source.Guards.Guard;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A load is speculated if three things hold. The code may drop its value. The source reads the
 * object only under a condition. And the load can be reached without a branch on that condition.
 */
public final class SpeculatedLoads {
  private static final int MAX_INSTRUCTIONS = 1 << 14;

  private final Code code;
  private final PlaceTable places;
  private final Guards guards;

  public SpeculatedLoads(Code code, PlaceTable places, Guards guards) {
    this.code = code;
    this.places = places;
    this.guards = guards;
  }

  /** Takes the name of what the instruction accesses, or nothing. */
  public boolean includes(Decoded access, Place place, String object) {
    Operand.Memory memory = access.memory();
    return memory != null
        && place.unit() >= 0
        && place.function() != 0
        && !access.stores()
        && !code.isUnchanging(memory)
        && place.frames().stream().anyMatch(frame -> !frame.system())
        && Discards.mayDiscard(code, access, place)
        && guardsOf(access, place, object).stream()
            .anyMatch(guard -> isReachedWithout(guard, access, place));
  }

  /** Its own guard, and those of the calls that were inlined around it. */
  private List<Guard> guardsOf(Decoded load, Place place, String object) {
    List<Guard> found = new ArrayList<>();
    for (int depth = 0; depth < place.frames().size(); depth++) {
      Frame frame = place.frames().get(depth);
      Guard guard =
          frame.system()
              ? null
              : depth > 0 || object.isEmpty() ? guards.at(frame) : ownGuard(load, place, object);
      if (guard != null) {
        found.add(guard);
      }
    }
    return found;
  }

  /**
   * A load that was moved may have lost its line. Then all lines nearby that read it must agree.
   */
  private @Nullable Guard ownGuard(Decoded load, Place place, String object) {
    Frame own = place.frames().get(0);
    if (guards.reads(own, object)) {
      return guards.ofReads(own, object);
    }
    List<Frame> readers =
        places.nearbyAndBetween(load.pc(), place).stream()
            .filter(line -> guards.reads(line, object))
            .toList();
    return readers.isEmpty()
            || readers.stream().anyMatch(line -> guards.ofReads(line, object) == null)
        ? null
        : guards.ofReads(readers.get(0), object);
  }

  /**
   * Goes from the function's entry in waves, so that each wave's branches are looked up at once.
   */
  private boolean isReachedWithout(Guard guard, Decoded load, Place place) {
    LongHashSet seen = new LongHashSet();
    LongArrayList starts = LongArrayList.from(place.function());
    while (!starts.isEmpty() && seen.size() < MAX_INSTRUCTIONS) {
      List<Decoded> branches = new ArrayList<>();
      for (long start : starts.toArray()) {
        Decoded next = code.at(start);
        while (next != null
            && next.pc() >= place.function()
            && next.pc() < place.functionEnd()
            && seen.add(next.pc())) {
          if (next.isConditionalBranch()) {
            branches.add(next);
            break;
          }
          next = code.after(next);
        }
      }
      if (seen.contains(load.pc())) {
        return true;
      }
      starts.clear();
      List<Place> found = places.of(branches.stream().mapToLong(Decoded::pc).toArray());
      for (int i = 0; i < found.size(); i++) {
        if (found.get(i).frames().stream().noneMatch(guard::holds)) {
          starts.add(branches.get(i).next());
          branches.get(i).target().ifPresent(starts::add);
        }
      }
    }
    return false;
  }
}
