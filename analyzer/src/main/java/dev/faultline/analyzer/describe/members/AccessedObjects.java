package dev.faultline.analyzer.describe.members;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.Type.Qualifier;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import java.util.LinkedHashMap;
import java.util.Map;

/** Finds the objects that one file's instructions access. It needs no sources. */
public final class AccessedObjects {
  private static final int MAX_ROUTINES = 64;

  private final Code code;
  private final DebugInfo debug;
  private final Map<Long, Routine> recent = new LinkedHashMap<>(MAX_ROUTINES, 1, true);

  public AccessedObjects(Code code, DebugInfo debug) {
    this.code = code;
    this.debug = debug;
  }

  public Accessed at(Decoded access, Place place) {
    Operand.Memory memory = access.memory();
    if (memory == null || place.unit() < 0 || place.function() == 0 || code.isUnchanging(memory)) {
      return Accessed.UNKNOWN;
    }
    Accessed best = Accessed.UNKNOWN;
    Qualifier qualifier = Qualifier.NONE;
    for (Address address :
        new AddressSearch(debug, routine(access, place), place).of(memory, access.pc())) {
      Accessed object = address.accessed(memory.size(), debug);
      if (object != null) {
        qualifier =
            object.whole() && !object.shifted() ? qualifier.with(object.qualifier()) : qualifier;
        best = rank(object) > rank(best) ? object : best;
      }
    }
    return new Accessed(
        best.expression(),
        best.word(),
        best.whole() ? qualifier.with(best.qualifier()) : qualifier,
        best.whole(),
        best.shifted());
  }

  /** A member's name says more than a pointer to that member. */
  private static int rank(Accessed object) {
    String expression = object.expression();
    int name =
        expression.isEmpty() ? 0 : expression.contains("->") || expression.contains(".") ? 4 : 2;
    return name + (object.whole() ? 1 : 0);
  }

  private Routine routine(Decoded access, Place place) {
    Routine routine =
        recent.computeIfAbsent(
            place.function(),
            start -> new Routine(code, start, place.functionEnd(), debug.locals(access.pc())));
    if (recent.size() > MAX_ROUTINES) {
      recent.remove(recent.keySet().iterator().next());
    }
    return routine;
  }
}
