package dev.faultline.analyzer.describe.atomics;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.DebugInfo.Parameter;
import dev.faultline.analyzer.describe.binary.Names;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.Type.Qualifier;
import dev.faultline.analyzer.describe.members.Accessed;
import dev.faultline.analyzer.describe.source.Fences;
import dev.faultline.analyzer.describe.source.OrderArguments;
import dev.faultline.analyzer.describe.source.SourceOrders;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.x86.Decoded;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Decides an access's memory order. Only an order that the program itself chose is given: one that
 * an installed library chose may rest on fences that are not at hand.
 */
public final class MemoryOrders {
  private static final Pattern LIBRARY = Pattern.compile("std::(__1::)?(__cxx_|__)?atomic");
  private static final Pattern OPERATION =
      Pattern.compile(
          "(atomic_(flag_)?)?(load|store|exchange|fetch_\\w+|compare_exchange_\\w+|test|test_and_set|clear)(_explicit)?");
  private static final int RETRY_REACH = 24;

  /** What libstdc++ and libc++ call a compare-exchange's second order. */
  private static final Set<String> FAILURE_ORDERS = Set.of("__m2", "__f", "__failure");

  /** libstdc++'s counts behind wait and notify, which by the standard order nothing. */
  private static final String WAITERS = "std::__detail::__waiter";

  private final Code code;
  private final PlaceTable places;
  private final DebugInfo debug;
  private final SourceOrders source;
  private final Fences fences;

  public MemoryOrders(
      Code code, PlaceTable places, DebugInfo debug, SourceOrders source, Fences fences) {
    this.code = code;
    this.places = places;
    this.debug = debug;
    this.source = source;
    this.fences = fences;
  }

  /** Whether it lies in a function of {@code <atomic>} that was not inlined into the program. */
  public static boolean isPassedIn(Place place) {
    return !place.frames().isEmpty() && callerOfLibrary(place) == place.frames().size();
  }

  public MemoryOrder ofAtomic(Decoded access, Place place, Accessed object) {
    return ofAtomic(access, place, object, false);
  }

  /** Whether it is a compare-exchange that orders nothing when it fails. */
  public boolean failsRelaxed(Decoded access, Place place, Accessed object) {
    return access.mnemonic().contains("cmpxchg")
        && ofAtomic(access, place, object, true) == MemoryOrder.RELAXED;
  }

  private MemoryOrder ofAtomic(Decoded access, Place place, Accessed object, boolean failed) {
    int caller = callerOfLibrary(place);
    if (access.isLocked()
        && caller < place.frames().size()
        && place.frames().get(caller).function().startsWith(WAITERS)) {
      return MemoryOrder.RELAXED;
    }
    if (!isChosenByProgram(place, caller)) {
      return MemoryOrder.UNKNOWN;
    }
    List<Parameter> parameters = debug.parameters(access.pc());
    MemoryOrder order =
        caller == 0 ? MemoryOrder.UNKNOWN : ofInlinedParameters(parameters, caller, failed);
    if (caller == 0) {
      order =
          source.ofBuiltin(
              place.frames().get(0),
              debug.unit(place.unit()),
              access.stores(),
              object.word(),
              constants(parameters, 0),
              failed);
    } else if (order == MemoryOrder.UNKNOWN) {
      order =
          ofLibraryCall(
              place, caller, place.frames().get(caller - 1).function(), parameters, failed);
    }
    return unlessFencesAreHidden(order, place);
  }

  /** Whether a call leads from other code into a function of {@code <atomic>}. */
  public boolean entersLibrary(Decoded call, Place place) {
    return place.unit() >= 0
        && !debug.unit(place.unit()).inC()
        && !isPassedIn(place)
        && LIBRARY.matcher(calleeOf(call)).lookingAt();
  }

  /** The order that such a call hands over. */
  public MemoryOrder ofCall(Decoded call, Place place) {
    int caller = callerOfLibrary(place);
    String callee = calleeOf(call);
    if (!isChosenByProgram(place, caller)) {
      return MemoryOrder.UNKNOWN;
    }
    String written = caller == 0 ? callee : place.frames().get(caller - 1).function();
    return unlessFencesAreHidden(
        ofLibraryCall(place, caller, written, debug.parameters(call.pc()), false), place);
  }

  /** Whether type and source agree that an access is neither atomic nor volatile. */
  public boolean isPlain(Decoded access, Place place, Accessed object) {
    return object.whole()
        && object.qualifier() == Qualifier.NONE
        && isChosenByProgram(place, 0)
        && isPlainInSource(access, place, object.word())
        && (access.stores() || !precedesCompareExchange(access));
  }

  private boolean isPlainInSource(Decoded access, Place place, String object) {
    Frame frame = place.frames().get(0);
    return frame.line() == 0
        ? source.showsPlainAccesses(
            places.nearby(access.pc(), place), debug.unit(place.unit()), object, access.stores())
        : source.showsPlainAccess(frame, debug.unit(place.unit()), object);
  }

  private String calleeOf(Decoded call) {
    String imported = code.importCalledBy(call);
    return imported.isEmpty() && call.target().isPresent()
        ? places.nameOfFunction(call.target().getAsLong())
        : Names.ofFunction(imported);
  }

  /** Such a load only guesses the old value, and the compare-exchange checks the guess. */
  private boolean precedesCompareExchange(Decoded load) {
    Decoded next = load;
    for (int i = 0; next != null && i < RETRY_REACH && !next.isLocked(); i++) {
      next = code.after(next);
    }
    return next != null && next.mnemonic().contains("cmpxchg");
  }

  private MemoryOrder unlessFencesAreHidden(MemoryOrder order, Place place) {
    boolean weak = !order.acquires() || !order.releases();
    return weak && !fences.areAllKnown(debug.unit(place.unit())) ? MemoryOrder.UNKNOWN : order;
  }

  private MemoryOrder ofLibraryCall(
      Place place, int caller, String function, List<Parameter> parameters, boolean failed) {
    String name = Names.unqualified(function);
    if (function.contains("::operator")) {
      return MemoryOrder.SEQ_CST;
    }
    return OPERATION.matcher(name).matches()
        ? source.ofLibraryCall(
            place.frames().get(caller),
            debug.unit(place.unit()),
            name,
            constants(parameters, caller),
            failed)
        : MemoryOrder.UNKNOWN;
  }

  /** The orders of the innermost function that takes any. */
  private static MemoryOrder ofInlinedParameters(
      List<Parameter> parameters, int caller, boolean failed) {
    MemoryOrder order = MemoryOrder.RELAXED;
    int frame = -1;
    for (Parameter parameter : parameters) {
      if (parameter.isMemoryOrder()
          && (!failed || FAILURE_ORDERS.contains(parameter.name()))
          && parameter.frame() < caller
          && (frame < 0 || frame == parameter.frame())) {
        frame = parameter.frame();
        order = order.with(OrderArguments.ofNumber(parameter.constant()));
      }
    }
    return frame < 0 ? MemoryOrder.UNKNOWN : order;
  }

  private static Map<String, Long> constants(List<Parameter> parameters, int frame) {
    Map<String, Long> constants = new HashMap<>();
    for (Parameter parameter : parameters) {
      if (parameter.frame() == frame) {
        constants.put(parameter.name(), parameter.constant());
      }
    }
    return constants;
  }

  private static boolean isChosenByProgram(Place place, int frame) {
    return place.unit() >= 0
        && frame < place.frames().size()
        && !place.frames().get(frame).system();
  }

  /** The index of the innermost frame that is not a function of {@code <atomic>}. */
  private static int callerOfLibrary(Place place) {
    List<Frame> frames = place.frames();
    int index = 0;
    while (index < frames.size() && LIBRARY.matcher(frames.get(index).function()).lookingAt()) {
      index++;
    }
    return index;
  }
}
