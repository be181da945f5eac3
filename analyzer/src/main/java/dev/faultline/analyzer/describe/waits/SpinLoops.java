package dev.faultline.analyzer.describe.waits;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.Dataflow;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.waits.IdlePaths.PathStep;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Finds the loads that wait for another thread.
 *
 * <p>Such a load lies on an idle cycle, all of whose loads keep their addresses, and decides a
 * branch that will go the same way until memory changes. That tells it from the bound of a counted
 * loop, which is compared with something that moves.
 */
public final class SpinLoops {
  private static final int MAX_DISTANCE_TO_BRANCH = 16;
  private static final int MAX_PEEL_DISTANCE = 24;
  private static final int MAX_DETOUR = 500;
  private static final int MAX_CALLERS = 64;
  private static final int MAX_ACCESSOR_DEPTH = 3;

  private final Code code;
  private final PlaceTable places;
  private final Callees callees;

  public SpinLoops(Code code, PlaceTable places, Callees callees) {
    this.code = code;
    this.places = places;
    this.callees = callees;
  }

  public boolean isSpinRead(Decoded load, Place place, boolean atomic) {
    Operand.Memory memory = Objects.requireNonNull(load.memory());
    if ((load.stores() && !isTestAndSet(load))
        || memory.threadLocal()
        || code.isUnchanging(memory)) {
      return false;
    }
    boolean inAccessor = (atomic || load.isLocked()) && place.framePointer();
    if (!inAccessor && !soonDecidesBranch(load, place)) {
      return false;
    }
    IdlePaths paths = new IdlePaths(code, callees, load, List.of(), place.framePointer());
    return waits(paths.cycle(), place.framePointer())
        || isPeeledTest(load, place, paths)
        || (inAccessor && waitsForCaller(load, place.function(), List.of()));
  }

  /** A locked instruction that leaves memory as it is when it fails. */
  private static boolean isTestAndSet(Decoded instruction) {
    return instruction.is("xchg") || instruction.is("lock cmpxchg") || instruction.is("lock bts");
  }

  /** A cheap test that most loads fail. */
  private boolean soonDecidesBranch(Decoded load, Place place) {
    Dataflow flow = new Dataflow(place.framePointer());
    Decoded next = load;
    for (int i = 0; next != null && i < MAX_DISTANCE_TO_BRANCH; i++) {
      if (next.isConditionalBranch() && flow.isMarked(Registers.FLAGS)) {
        return true;
      } else if (next.isCall() || (i > 0 && next.stores() && place.isSharedAccess(next))) {
        return false;
      }
      flow.step(next, i == 0);
      next = code.after(next);
    }
    return false;
  }

  /** A compiler tests once before a rotated loop, and a recording may never get further. */
  private boolean isPeeledTest(Decoded load, Place place, IdlePaths paths) {
    for (PathStep end : paths.ends()) {
      Decoded again = end.instruction();
      if (end.previous() != null
          && end.length() <= MAX_PEEL_DISTANCE
          && end.point().returns().isEmpty()
          && again.loads()
          && place.isSharedAccess(again)
          && repeats(load, place, end)) {
        IdlePaths loop = new IdlePaths(code, callees, again, List.of(), place.framePointer());
        if (waits(loop.cycle(), place.framePointer())) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean repeats(Decoded load, Place place, PathStep end) {
    Operand.Memory first = Objects.requireNonNull(load.memory());
    Operand.Memory second = Objects.requireNonNull(end.instruction().memory());
    if (first.size() != second.size()) {
      return false;
    }
    Dataflow flow = new Dataflow(place.framePointer());
    long address = flow.address(first);
    boolean tested = false;
    for (PathStep step : end.path().subList(0, end.path().size() - 1)) {
      tested |= step.instruction().isConditionalBranch() && flow.isMarked(Registers.FLAGS);
      run(flow, step, step.previous() == null);
    }
    if (!tested || flow.address(second) == address) {
      return tested;
    }
    // The loop's copy of the address may have been made before the first test.
    return place.unit() >= 0
        && (first.isAbsolute() != second.isAbsolute()
            || first.displacement() == second.displacement())
        && places.of(end.instruction().pc()).frames().equals(place.frames());
  }

  /** At -O0 the load is in an accessor, and the loop is in one of its callers. */
  private boolean waitsForCaller(Decoded load, long function, List<Long> inner) {
    if (inner.size() == MAX_ACCESSOR_DEPTH || !callees.isUnoptimised(function)) {
      return false;
    }
    List<Long> calls = callees.callsOf(function);
    for (long site : calls.subList(0, Math.min(calls.size(), MAX_CALLERS >> (2 * inner.size())))) {
      Decoded call = code.at(site);
      if (call == null) {
        continue;
      }
      List<Long> returns = new ArrayList<>(inner);
      returns.add(0, call.next());
      IdlePaths paths = new IdlePaths(code, callees, load, returns, true);
      boolean leavesCaller =
          paths.ends().stream()
              .anyMatch(end -> end.instruction().isReturn() && end.point().returns().isEmpty());
      if (waits(paths.cycle(), true)
          || (leavesCaller && waitsForCaller(load, places.of(site).function(), returns))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Goes round a cycle, which starts with the load, until its values settle; then compares laps.
   */
  private boolean waits(List<PathStep> cycle, boolean framePointer) {
    if (cycle.isEmpty()) {
      return false;
    }
    List<PathStep> lap = new ArrayList<>(cycle);
    while (!lap.get(0).point().returns().isEmpty()) {
      Collections.rotate(lap, -1);
      if (lap.get(0).previous() == null) {
        return false;
      }
    }
    Dataflow flow = new Dataflow(framePointer);
    long[] before = new long[lap.size()];
    List<PathStep> decided = new ArrayList<>();
    boolean counted = false;
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < lap.size(); i++) {
        Decoded instruction = lap.get(i).instruction();
        Operand.Memory memory = instruction.memory();
        long now = memory == null ? flow.value(Registers.FLAGS) : flow.address(memory);
        boolean moves = now != before[i];
        before[i] = now;
        if (round == 2 && memory != null && (moves || isRetry(instruction, memory, flow))) {
          return false;
        } else if (round == 2 && instruction.isConditionalBranch()) {
          counted |= moves;
          if (!moves && flow.isMarked(Registers.FLAGS) && lap.get(i).point().returns().isEmpty()) {
            decided.add(lap.get(i));
          }
        }
        run(flow, lap.get(i), lap.get(i).previous() == null);
      }
    }
    if (!counted || lap.stream().anyMatch(step -> relaxes(step.instruction()))) {
      return !decided.isEmpty();
    }
    return decided.stream().anyMatch(branch -> leavesForGood(branch.instruction(), lap));
  }

  /** A compare-and-swap that expects what is already there waits for nobody. */
  private static boolean isRetry(Decoded instruction, Operand.Memory memory, Dataflow flow) {
    return instruction.is("lock cmpxchg") && flow.value(Registers.RAX) == flow.read(memory);
  }

  /** In a counted loop, a branch that comes back is an option in the body, and not an exit. */
  private boolean leavesForGood(Decoded branch, List<PathStep> lap) {
    Set<Long> loop = new HashSet<>();
    lap.forEach(step -> loop.add(step.instruction().pc()));
    long exit = loop.contains(branch.next()) ? branch.target().orElse(0) : branch.next();
    Set<Long> seen = new HashSet<>();
    Deque<Long> pending = new ArrayDeque<>(List.of(exit));
    while (!pending.isEmpty() && seen.size() < MAX_DETOUR) {
      long pc = pending.remove();
      if (loop.contains(pc)) {
        return false;
      }
      Decoded instruction = seen.add(pc) ? code.at(pc) : null;
      if (instruction != null && !instruction.isCall()) {
        instruction.target().ifPresent(pending::add);
      }
      if (instruction != null && instruction.fallsThrough()) {
        pending.add(instruction.next());
      }
    }
    return pending.isEmpty();
  }

  private boolean relaxes(Decoded instruction) {
    return instruction.is("pause") || (instruction.isCall() && callees.relaxes(instruction));
  }

  private void run(Dataflow flow, PathStep step, boolean markResult) {
    flow.step(step.instruction(), markResult);
    if (step.instruction().isCall() && callees.relaxes(step.instruction())) {
      flow.skipCallee();
    }
  }
}
