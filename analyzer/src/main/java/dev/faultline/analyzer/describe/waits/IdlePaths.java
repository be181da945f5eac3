package dev.faultline.analyzer.describe.waits;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The shortest paths from one instruction that do nothing that another thread could see. They may
 * store to the stack, yield, sleep, and pass through small unoptimised functions.
 */
final class IdlePaths {
  private static final int MAX_STEPS = 300;
  private static final int MAX_CALL_DEPTH = 4;

  /** Longest path, counting only the instructions outside callees. */
  private static final int MAX_LENGTH = 48;

  /** An instruction, and the return addresses of the calls that led to it, outermost first. */
  record Point(long pc, List<Long> returns) {
    // The generated forms take longer to start than a short run spends in them.
    @Override
    public boolean equals(Object other) {
      return this == other
          || (other instanceof Point that && pc == that.pc && returns.equals(that.returns));
    }

    @Override
    public int hashCode() {
      return Long.hashCode(pc) * 31 + returns.hashCode();
    }
  }

  /** A path's last instruction. */
  record PathStep(Point point, Decoded instruction, @Nullable PathStep previous, int length) {
    List<PathStep> path() {
      List<PathStep> path = new ArrayList<>();
      for (PathStep step = this; step != null; step = step.previous) {
        path.add(step);
      }
      Collections.reverse(path);
      return path;
    }
  }

  private final Callees callees;
  private final boolean framePointer;
  private final List<PathStep> steps = new ArrayList<>();
  private @Nullable PathStep closing;

  IdlePaths(Code code, Callees callees, Decoded start, List<Long> returns, boolean framePointer) {
    this.callees = callees;
    this.framePointer = framePointer;
    Point origin = new Point(start.pc(), returns);
    Set<Point> seen = new HashSet<>();
    steps.add(new PathStep(origin, start, null, 0));
    for (int i = 0; i < steps.size() && i < MAX_STEPS && closing == null; i++) {
      PathStep step = steps.get(i);
      int length = step.length() + (step.point().returns().isEmpty() ? 1 : 0);
      for (Point point : successors(step)) {
        Decoded next = code.at(point.pc());
        if (point.equals(origin)) {
          closing = step;
        } else if (next != null && length < MAX_LENGTH && isIdle(next) && seen.add(point)) {
          steps.add(new PathStep(point, next, step, length));
        }
      }
    }
  }

  /** The shortest path that comes back to the start, or an empty list. */
  List<PathStep> cycle() {
    return closing == null ? List.of() : closing.path();
  }

  /** The end of every path, nearest first. */
  List<PathStep> ends() {
    return steps;
  }

  private boolean isIdle(Decoded instruction) {
    Operand.Memory memory = instruction.memory();
    return !instruction.is("syscall")
        && (memory == null || !instruction.stores() || memory.isOnStack(framePointer));
  }

  private List<Point> successors(PathStep step) {
    Decoded instruction = step.instruction();
    List<Long> returns = step.point().returns();
    int depth = returns.size();
    long target = instruction.target().orElse(0);
    Point next = new Point(instruction.next(), returns);
    if (instruction.isReturn()) {
      return depth == 0
          ? List.of()
          : List.of(new Point(returns.get(depth - 1), returns.subList(0, depth - 1)));
    } else if (instruction.isCall() && !callees.relaxes(instruction)) {
      if (!framePointer || depth == MAX_CALL_DEPTH || !callees.isUnoptimised(target)) {
        return List.of();
      }
      List<Long> deeper = new ArrayList<>(returns);
      deeper.add(instruction.next());
      return List.of(new Point(target, deeper));
    } else if (instruction.isConditionalBranch()) {
      return List.of(new Point(target, returns), next);
    } else if (instruction.isJump()) {
      return List.of(new Point(target, returns));
    }
    return instruction.fallsThrough() ? List.of(next) : List.of();
  }
}
