package dev.faultline.analyzer.describe;

import dev.faultline.analyzer.describe.atomics.AtomicAccesses;
import dev.faultline.analyzer.describe.atomics.MemoryOrders;
import dev.faultline.analyzer.describe.atomics.RuntimeAtomics;
import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.Type.Qualifier;
import dev.faultline.analyzer.describe.binary.Variables;
import dev.faultline.analyzer.describe.members.Accessed;
import dev.faultline.analyzer.describe.members.AccessedObjects;
import dev.faultline.analyzer.describe.source.BuiltSources;
import dev.faultline.analyzer.describe.source.Expressions;
import dev.faultline.analyzer.describe.source.Fences;
import dev.faultline.analyzer.describe.source.Guards;
import dev.faultline.analyzer.describe.source.NearestLines;
import dev.faultline.analyzer.describe.source.Sections;
import dev.faultline.analyzer.describe.source.SourceOrders;
import dev.faultline.analyzer.describe.source.ThreadNumbers;
import dev.faultline.analyzer.describe.speculation.SpeculatedLoads;
import dev.faultline.analyzer.describe.waits.Callees;
import dev.faultline.analyzer.describe.waits.SpinLoops;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.Decoded;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Weighs the evidence on what one file's instructions do to shared memory. */
final class InstructionDescriber {
  private final Code code;
  private final DebugInfo debug;
  private final AtomicAccesses atomicAccesses;
  private final RuntimeAtomics runtimeAtomics;
  private final SpinLoops spinLoops;
  private final AccessedObjects objects;
  private final Fences fences;
  private final MemoryOrders orders;
  private final NearestLines nearestLines;
  private final ThreadNumbers threadNumbers;
  private final SpeculatedLoads speculatedLoads;
  private final Sections sections;

  InstructionDescriber(
      ElfFile elf,
      Code code,
      DebugInfo debug,
      PlaceTable places,
      Variables variables,
      BuiltSources sources) {
    this.code = code;
    this.debug = debug;
    atomicAccesses = new AtomicAccesses(code, places, variables, new Expressions(debug, sources));
    runtimeAtomics = new RuntimeAtomics(elf, code);
    spinLoops = new SpinLoops(code, places, new Callees(elf, code, places));
    objects = new AccessedObjects(code, debug);
    fences = new Fences(debug, sources);
    orders = new MemoryOrders(code, places, debug, new SourceOrders(sources), fences);
    threadNumbers = new ThreadNumbers(code, debug, sources);
    nearestLines = new NearestLines(places, sources);
    sections = new Sections(debug, sources);
    speculatedLoads = new SpeculatedLoads(code, places, new Guards(sources));
  }

  InstructionFacts describe(long address, Place place, Owner owner, Gap gap) {
    Set<Hint> hints = fencesAt(address, place);
    // The synchronisation of libc and the loader is known from their entry points.
    Decoded instruction =
        owner == Owner.LIBC || owner == Owner.LOADER || hints.contains(Hint.FENCE)
            ? null
            : code.at(address);
    Accessed object = Accessed.UNKNOWN;
    MemoryOrder order = MemoryOrder.UNKNOWN;
    List<Frame> frames = place.frames();
    if (instruction != null && place.isSharedAccess(instruction)) {
      object = objects.at(instruction, place);
      order = addAccessHints(instruction, place, owner, object, gap, hints);
    } else if (instruction != null
        && instruction.isCall()
        && orders.entersLibrary(instruction, place)) {
      hints.add(Hint.ATOMIC_CALL);
      order = orders.ofCall(instruction, place);
    } else if (instruction != null
        && instruction.isCall()
        && threadNumbers.isCompilersCall(instruction, place)) {
      hints.add(Hint.COMPILER_ASKS_THREAD);
    }
    if (instruction != null && (instruction.memory() != null || instruction.isCall())) {
      frames = nearestLines.frames(address, place, object.word(), instruction.stores());
      Hint section =
          instruction.isCall() || place.isSharedAccess(instruction) ? sections.hintAt(place) : null;
      if (section != null) {
        hints.add(section);
      }
    }
    return new InstructionFacts(
        frames, owner, hints.isEmpty() ? Set.of() : hints, order, object.member(), gap);
  }

  private Set<Hint> fencesAt(long address, Place place) {
    Set<Hint> hints = EnumSet.noneOf(Hint.class);
    MemoryOrder fence =
        place.unit() < 0 ? MemoryOrder.RELAXED : fences.before(address, debug.unit(place.unit()));
    if (code.isFence(address)) {
      hints.add(Hint.FENCE);
    }
    if (fence.acquires()) {
      hints.add(Hint.ACQUIRE_FENCE);
    }
    if (fence.releases()) {
      hints.add(Hint.RELEASE_FENCE);
    }
    return hints;
  }

  private MemoryOrder addAccessHints(
      Decoded access, Place place, Owner owner, Accessed object, Gap gap, Set<Hint> hints) {
    Hint atomic = access.isLocked() ? null : atomicAccesses.hint(access, place);
    if (atomic == null && !access.isLocked()) {
      atomic = byType(access, place, object, gap);
    }
    boolean spins = spinLoops.isSpinRead(access, place, atomic != null);
    if (owner == Owner.THREADING
        && !access.isLocked()
        && (spins || runtimeAtomics.includes(access, place))) {
      atomic = Hint.ATOMIC_RUNTIME;
    }
    if (spins) {
      hints.add(Hint.SPIN_READ);
    }
    if (object.qualifier() == Qualifier.VOLATILE) {
      hints.add(Hint.VOLATILE_TYPE);
    }
    if (atomic != null) {
      hints.add(atomic);
    } else if (!access.isLocked()) {
      if (!spins
          && object.qualifier() == Qualifier.NONE
          && speculatedLoads.includes(access, place, object.word())) {
        hints.add(Hint.SPECULATED);
      }
      return !spins && orders.isPlain(access, place, object)
          ? MemoryOrder.PLAIN
          : MemoryOrder.UNKNOWN;
    }
    if (MemoryOrders.isPassedIn(place)) {
      hints.add(Hint.ORDER_FROM_CALL);
    }
    if (orders.failsRelaxed(access, place, object)) {
      hints.add(Hint.RELAXED_ON_FAILURE);
    }
    return orders.ofAtomic(access, place, object);
  }

  /** A store that the source does not show to be atomic only gives the object its first value. */
  private static @Nullable Hint byType(Decoded access, Place place, Accessed object, Gap gap) {
    boolean unread =
        gap != Gap.NONE || place.frames().isEmpty() || place.frames().get(0).line() == 0;
    boolean atomic =
        access.stores()
            ? unread && object.qualifier() == Qualifier.ATOMIC
            : object.qualifier().isAtomic() && (unread || !object.shifted());
    return atomic ? Hint.ATOMIC_TYPE : null;
  }
}
