package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.openmp.ThreadUnits.Unit;
import dev.faultline.trace.event.Tasking;
import dev.faultline.trace.event.UnitMemory;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The explicit tasks that one thread creates and runs. */
final class TaskRules {
  /**
   * A task that the thread runs, and what it interrupts.
   *
   * @param candidates one, unless the runtime does not show which it is
   * @param stackPointer 0 if the program runs it inline
   */
  private record Run(
      List<Creation> candidates,
      Task task,
      long data,
      long stackPointer,
      Unit unit,
      Task outer,
      Unit outerUnit) {}

  /** The task that the thread's code belongs to. */
  Task task = new Task(new Team(1));

  private final ThreadUnits units;
  private final PendingTasks pending;
  private final long stackStart;
  private final long stackEnd;
  private final ArrayDeque<Run> running = new ArrayDeque<>();
  private @Nullable Run lastEnded;

  TaskRules(ThreadUnits units, PendingTasks pending, long stackStart, long stackEnd) {
    this.units = units;
    this.pending = pending;
    this.stackStart = stackStart;
    this.stackEnd = stackEnd;
  }

  /** libomp has handed out a descriptor, perhaps one that another task has used. */
  void allocated(Creation creation, long descriptor) {
    pending.add(descriptor, descriptor, creation);
    units.memory(UnitMemory.DEAD, descriptor, descriptor + creation.dataBytes);
  }

  @Nullable Creation submit(long descriptor, long facts) {
    Run run = running.peek();
    boolean resumes = run != null && run.data() == descriptor;
    Creation creation = run != null && resumes ? run.candidates().get(0) : pending.at(descriptor);
    if (creation != null) {
      creation.submit(facts, units);
      if ((facts & Tasking.LOOP) != 0) {
        pending.remove(descriptor);
        pending.addLoop(creation);
      } else if (resumes) {
        pending.add(descriptor, descriptor, creation);
      }
    }
    return creation;
  }

  /**
   * Begins a task, and returns whether it is known.
   *
   * @param creating what the call around it creates, which the runtime may run at once
   */
  boolean begin(long function, long data, long stackPointer, @Nullable Creation creating) {
    List<Creation> candidates = identify(function, data, creating);
    if (candidates.isEmpty()) {
      return false;
    }
    Unit outerUnit = units.current();
    if (candidates.get(0).isUnit()) {
      units.switchTo(units.newTask());
    }
    Task begun = Creation.begin(candidates, units);
    Run run = new Run(candidates, begun, data, stackPointer, units.current(), task, outerUnit);
    running.push(run);
    forgetMemory(run);
    task = begun;
    return true;
  }

  boolean beginInline(long descriptor) {
    Creation creation = submit(descriptor, Tasking.UNDEFERRED);
    return creation != null && begin(creation.function, descriptor, 0, null);
  }

  void end() {
    Run run = running.poll();
    if (run != null) {
      run.candidates().forEach(creation -> creation.end(run.task(), units));
      leave(run);
      if (run.unit() != run.outerUnit()) {
        units.rest(run.unit());
      }
      lastEnded = run;
    }
  }

  /** The task that has just ended comes back for its destructors, if they are its own. */
  boolean beginDestructor(long descriptor, long stackPointer) {
    Run run = lastEnded;
    if (run == null || run.data() != descriptor || run.outerUnit() != units.current()) {
      return false;
    }
    // After a tail call the destructors' frames lie higher than the task's did.
    Run resumed =
        new Run(
            run.candidates(),
            run.task(),
            descriptor,
            stackPointer,
            run.unit(),
            run.outer(),
            run.outerUnit());
    running.push(resumed);
    units.switchTo(run.unit());
    forgetMemory(resumed);
    task = run.task();
    return true;
  }

  void endDestructor() {
    Run run = running.pop();
    run.candidates().forEach(creation -> creation.complete(units));
    leave(run);
  }

  private List<Creation> identify(long function, long data, @Nullable Creation creating) {
    Creation known = pending.at(data);
    if (known != null && known.function == function) {
      pending.remove(data);
      return List.of(known);
    }
    // What libgomp runs at once has its data on the stack.
    if (creating != null && creating.function == function && (isStack(data) || data == 0)) {
      return List.of(creating);
    }
    return creating != null && creating.function == function && !creating.isUnit()
        ? List.of(creating)
        : pending.loopsOf(function);
  }

  private void leave(Run run) {
    forgetMemory(run);
    if (run.unit() != run.outerUnit()) {
      units.switchTo(run.outerUnit());
    }
    task = run.outer();
  }

  /** The same thread's other units use the task's frames and data before it and after it. */
  private void forgetMemory(Run run) {
    if (run.unit() != run.outerUnit()) {
      if (isStack(run.stackPointer())) {
        units.memory(UnitMemory.DEAD_FRAMES, stackStart, run.stackPointer() + Long.BYTES);
      }
      units.memory(UnitMemory.DEAD, run.data(), run.data() + run.candidates().get(0).dataBytes);
    }
  }

  private boolean isStack(long address) {
    return address >= stackStart && address < stackEnd;
  }
}
