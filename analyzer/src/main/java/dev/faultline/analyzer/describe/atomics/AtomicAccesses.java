package dev.faultline.analyzer.describe.atomics;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.Dataflow;
import dev.faultline.analyzer.describe.binary.Names;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Variables;
import dev.faultline.analyzer.describe.source.Expression;
import dev.faultline.analyzer.describe.source.Expression.Kind;
import dev.faultline.analyzer.describe.source.Expression.Operation;
import dev.faultline.analyzer.describe.source.Expressions;
import dev.faultline.trace.code.FileFacts.Symbol;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides which plain instruction is the load or store of an atomic operation.
 *
 * <p>A source position is not enough, as the loads of the operands often share it. Of the accesses
 * that belong to an atomic expression, these are ruled out in turn: those of the wrong direction,
 * those of a variable that the text shows is not the object, those that compute the object's
 * address, and those that the order of the text gives to the rest of a macro.
 */
public final class AtomicAccesses {
  /** Instructions searched on each side for the rest of an expression. */
  private static final int REACH = 48;

  private static final int LOCK_REACH = 16;

  private final Code code;
  private final PlaceTable places;
  private final Variables variables;
  private final Expressions expressions;
  private long listedFunction;
  private long[] starts = new long[64];
  private int listed;

  public AtomicAccesses(
      Code code, PlaceTable places, Variables variables, Expressions expressions) {
    this.code = code;
    this.places = places;
    this.variables = variables;
    this.expressions = expressions;
  }

  public @Nullable Hint hint(Decoded access, Place place) {
    Expression expression = expressions.at(place);
    if (expression.operations().isEmpty()) {
      return isLibraryFloatLoad(access, place) ? Hint.ATOMIC_HEADER : null;
    }
    boolean store = access.stores();
    List<Operation> operations = expression.of(store ? Kind.STORE : Kind.LOAD);
    if (operations.isEmpty() && !precedesLockedInstruction(access)) {
      operations = expression.of(store ? Kind.EXCHANGE : Kind.UPDATE);
    }
    if (operations.isEmpty() || !isAtomic(access, place, expression, operations)) {
      return null;
    }
    Frame frame = place.frames().get(0);
    return frame.file().isEmpty() || SystemFiles.isHeader(frame.file())
        ? Hint.ATOMIC_HEADER
        : Hint.ATOMIC_SOURCE;
  }

  /** clang merges an atomic load with the cast to floating point, and keeps the cast's position. */
  private static boolean isLibraryFloatLoad(Decoded access, Place place) {
    return place.frames().size() > 1
        && access.loads()
        && (access.mnemonic().endsWith("movss") || access.mnemonic().endsWith("movsd"))
        && !Expressions.byFunctionName(place.frames().get(0).function()).of(Kind.LOAD).isEmpty();
  }

  private boolean isAtomic(
      Decoded access, Place place, Expression expression, List<Operation> operations) {
    boolean store = access.stores();
    if (!canBeObject(access, expression, operations)) {
      return false;
    }
    List<Decoded> group = sameExpression(access, place, expression);
    List<Decoded> candidates = new ArrayList<>(group);
    candidates.removeIf(
        other ->
            other.isCall()
                || other.isLocked()
                || other.stores() != store
                || !canBeObject(other, expression, operations));
    int wanted = operations.size();
    boolean before = expression.hasPlainAccess(store, 0, operations.get(0).start());
    boolean after =
        expression.hasPlainAccess(
            store, operations.get(wanted - 1).end(), expression.tokens().size());
    if (!store) {
      // A macro may go on to use an atomic pointer, so only the first links can be mere addresses.
      int links = after ? expression.indirections(operations.get(0)) : Integer.MAX_VALUE;
      links = expression.takesObject() ? Math.min(links, candidates.size() - wanted) : links;
      dropAddressLoads(candidates, group, place, wanted, links);
    }
    if (candidates.size() > wanted && (before || after)) {
      // Where the text has both, a release comes last and an acquire comes first.
      boolean last = store ? before : !after;
      int from = last ? candidates.size() - wanted : 0;
      List<Decoded> chosen = List.copyOf(candidates.subList(from, from + wanted));
      candidates.removeIf(other -> chosen.stream().noneMatch(one -> sameOperand(one, other)));
    }
    return candidates.contains(access);
  }

  /** An atomic is a scalar, is moved whole, and is not a variable that the text uses otherwise. */
  private boolean canBeObject(Decoded access, Expression expression, List<Operation> operations) {
    Operand.Memory memory = Objects.requireNonNull(access.memory());
    if (memory.size() > 2 * Long.BYTES
        || !(access.isMove() || access.stores() || isFolded(access))) {
      return false;
    }
    if (!memory.isAbsolute()) {
      return true;
    }
    Symbol variable = variables.at(memory.displacement());
    if (variable == null) {
      // Constants and the global offset table have no variable.
      return false;
    }
    String name = Names.unqualified(variable.name());
    return !expression.mentions(name)
        || operations.stream().anyMatch(operation -> expression.mayTarget(operation, name));
  }

  /** clang folds an atomic load into a comparison with a constant, or into a floating-point add. */
  private static boolean isFolded(Decoded load) {
    return load.operands().get(load.operands().size() - 1) instanceof Operand.Immediate
        || load.mnemonic().contains("adds");
  }

  private void dropAddressLoads(
      List<Decoded> candidates, List<Decoded> group, Place place, int wanted, int links) {
    int dropped = 0;
    for (Decoded load : List.copyOf(candidates)) {
      Decoded user = firstUseAsAddress(load, group, place);
      if (user != null
          && dropped < links
          && (candidates.size() > wanted || user.isCall() || user.isLocked())) {
        candidates.remove(load);
        dropped++;
      }
    }
  }

  /** The access or call of the same expression whose address depends on what the load gave. */
  private @Nullable Decoded firstUseAsAddress(Decoded load, List<Decoded> group, Place place) {
    Dataflow flow = new Dataflow(place.framePointer());
    flow.step(load, true);
    boolean branched = false;
    Decoded next = code.at(load.next());
    for (int i = 0; next != null && i < REACH; i++) {
      boolean uses =
          next.isCall()
              ? flow.isMarked(Registers.RDI) || flow.isMarked(Registers.RSI)
              : flow.hasMarkedAddress(next);
      // Past a branch, the same access again is the next step of a walk along a list.
      if (uses && group.contains(next) && !(branched && sameField(load, next))) {
        return next;
      }
      branched |= next.isConditionalBranch();
      flow.step(next, false);
      if (next.isCall()) {
        flow.skipCallee();
      }
      next = code.after(next);
    }
    return null;
  }

  private static boolean sameOperand(Decoded one, Decoded other) {
    return Objects.equals(one.memory(), other.memory());
  }

  private static boolean sameField(Decoded one, Decoded other) {
    Operand.Memory a = one.memory();
    Operand.Memory b = other.memory();
    return a != null && b != null && a.displacement() == b.displacement() && a.size() == b.size();
  }

  private boolean precedesLockedInstruction(Decoded access) {
    Decoded next = access;
    for (int i = 0; next != null && i < LOCK_REACH; i++) {
      if (next.isLocked()) {
        return true;
      }
      next = code.after(next);
    }
    return false;
  }

  /** The accesses and calls near an access that belong to its expression, in address order. */
  private List<Decoded> sameExpression(Decoded access, Place place, Expression expression) {
    List<Decoded> near = new ArrayList<>();
    Decoded next = code.at(startBefore(access.pc(), place.function()));
    for (int after = 0; next != null && after <= REACH; next = code.at(next.next())) {
      if (next.isCall() || place.isSharedAccess(next)) {
        near.add(next);
      }
      after += next.pc() >= access.pc() ? 1 : 0;
    }
    List<Place> found = places.of(near.stream().mapToLong(Decoded::pc).toArray());
    List<Decoded> group = new ArrayList<>();
    for (int i = 0; i < near.size(); i++) {
      Place other = found.get(i);
      if (other.function() == place.function()
          && other.sameInstanceAs(place)
          && expressions.at(other).equals(expression)) {
        group.add(near.get(i));
      }
    }
    return group;
  }

  /** x86 cannot be decoded backwards, so the function's instructions are listed from its start. */
  private long startBefore(long pc, long function) {
    if (function == 0) {
      return pc;
    }
    if (function != listedFunction) {
      listedFunction = function;
      starts[0] = function;
      listed = 1;
    }
    Decoded last;
    while (starts[listed - 1] < pc && (last = code.at(starts[listed - 1])) != null) {
      if (listed == starts.length) {
        starts = Arrays.copyOf(starts, 2 * listed);
      }
      starts[listed++] = last.next();
    }
    int index = Arrays.binarySearch(starts, 0, listed, pc);
    return index < 0 ? pc : starts[Math.max(0, index - REACH)];
  }
}
