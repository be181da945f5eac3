package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.event.Tasking;
import dev.faultline.trace.event.UnitMemory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What each call between one thread and the OpenMP runtime means. */
final class OpenMpThread {
  /** A call into the runtime, or back from it, that has not returned. */
  private static final class Frame {
    /** OTHER if it means nothing, as when the runtime calls its own entry points. */
    Tasking operation;

    boolean runsProgram;
    @Nullable Creation creation;
    @Nullable Team team;
    @Nullable League league;
    List<Edge> awaited = List.of();
    List<Edge> released = List.of();

    Frame(Tasking operation) {
      this.operation = operation;
    }
  }

  /** What an implicit task interrupts. */
  private record Outer(Task task, @Nullable Member member) {}

  private static final String UNKNOWN_TASK = "the runtime keeps its tasks in an unknown way";

  final ThreadUnits units;

  /** Whether it is one of the runtime's workers, which run the program only when called to. */
  boolean isWorker;

  private final Regions regions;
  private final TaskRules tasks;
  private final long stackStart;
  private final ArrayDeque<Frame> frames = new ArrayDeque<>();
  private final ArrayDeque<Outer> outers = new ArrayDeque<>();

  /** In the innermost team of more than one. */
  private @Nullable Member member;

  OpenMpThread(ThreadUnits units, Regions regions, long stackStart, long stackEnd) {
    this.units = units;
    this.regions = regions;
    this.stackStart = stackStart;
    tasks = new TaskRules(units, regions.pending, stackStart, stackEnd);
  }

  void follow(Cursor cursor) {
    Tasking operation = Tasking.ofCode(cursor.argument(0));
    long first = cursor.argument(1);
    if (operation == Tasking.RETURN) {
      if (!frames.isEmpty()) {
        leave(frames.pop(), first);
      }
    } else if (operation == Tasking.DEPEND) {
      depend(first, cursor.argument(2));
    } else {
      Frame frame = new Frame(operation);
      if (!calledBack(frame, first, cursor.argument(2), cursor.argument(3))) {
        enter(frame, first, cursor.argument(2), cursor.argument(3));
      }
      frames.push(frame);
    }
    units.goOn(frames.isEmpty() ? isWorker : !frames.element().runsProgram);
  }

  boolean isNewSection(Hint hint) {
    return !units.isMuted() && member != null && member.isNewSection(hint);
  }

  void beginSection(Hint hint) {
    Objects.requireNonNull(member).beginSection(hint);
    units.goOn(false);
  }

  void synchronised() {
    if (member != null && member.isRunning()) {
      member.synchronised();
    }
  }

  /** Whether it would be news that the program asks which thread it is on. */
  boolean mindsIdentity() {
    return !units.isMuted()
        && ((member != null && member.isRunning()) ? !member.hasAsked : !units.current().bound);
  }

  void askedIdentity(boolean byCompiler) {
    if (member != null && member.isRunning()) {
      if (byCompiler) {
        return;
      }
      member.hasAsked = true;
      member.pin();
    }
    units.bind();
    units.goOn(false);
  }

  void allocated(Life life) {
    Frame frame = frames.peek();
    if (frame != null && frame.operation == Tasking.TASK && frame.creation != null) {
      regions.pending.add(life.start(), life.end(), frame.creation);
    } else if (!units.isMuted() && !life.isPrivate() && member != null && member.isRunning()) {
      member.allocated(life.start(), life.end());
    }
    if (regions.anyIsParallel()) {
      // The thread's earlier units may have used it.
      units.memory(UnitMemory.DEAD, life.start(), life.end());
    }
  }

  private boolean calledBack(Frame frame, long function, long data, long stackPointer) {
    Creation creating = frames.isEmpty() ? null : frames.element().creation;
    switch (frame.operation) {
      case IMPLICIT_TASK -> {
        isWorker |= frames.isEmpty();
        beginImplicitTask(regions.teamOfNextImplicitTask(), stackPointer);
        frame.runsProgram = true;
      }
      case TASK_BODY -> {
        frame.runsProgram = tasks.begin(function, data, stackPointer, creating);
        if (!frame.runsProgram) {
          regions.giveUp(UNKNOWN_TASK);
        }
      }
      case TASK_COPY -> {
        frame.runsProgram = true;
        frame.creation = creating;
      }
      case TASK_DESTRUCTOR -> frame.runsProgram = tasks.beginDestructor(data, stackPointer);
      case TEAM_BODY -> {
        frame.league = frames.isEmpty() ? null : frames.element().league;
        frame.runsProgram = frame.league != null;
        if (frame.league == null) {
          regions.giveUp("the runtime runs teams in an unknown way");
        } else {
          frame.league.beginTeam(stackPointer);
        }
      }
      default -> {
        return false;
      }
    }
    frame.operation = frame.runsProgram ? frame.operation : Tasking.OTHER;
    return true;
  }

  private void enter(Frame frame, long first, long second, long third) {
    if (frame.operation == Tasking.UNMODELLED) {
      regions.giveUp(
          "the program uses detached tasks, deferred target regions or a rare entry point");
    } else if (units.isMuted() && frame.operation != Tasking.PARALLEL) {
      frame.operation = Tasking.OTHER;
    }
    Task task = tasks.task;
    switch (frame.operation) {
      case PARALLEL -> frame.team = fork();
      case SERIAL_BEGIN -> beginImplicitTask(new Team(1), 0);
      case SERIAL_END -> endImplicitTask();
      case TASK -> {
        frame.creation = new Creation(task, first, second, third);
        frame.creation.submit(0, units);
      }
      case TASK_ALLOCATE -> frame.creation = new Creation(task, first, second, third);
      case TASK_SUBMIT -> frame.creation = tasks.submit(first, third);
      case INLINE_BEGIN -> {
        if (!tasks.beginInline(first)) {
          regions.giveUp(UNKNOWN_TASK);
        }
      }
      case INLINE_END -> tasks.end();
      case WAIT_DEPEND, EMPTY_TASK -> {
        frame.awaited = new ArrayList<>();
        frame.released = new ArrayList<>();
      }
      case TEAMS -> {
        frame.league = new League(units, stackStart);
        regions.countLeague(1);
      }
      case GROUP_BEGIN -> task.beginGroup();
      default -> {
        if (task.team.isParallel()) {
          enterTeamCall(frame.operation, task, first);
        }
      }
    }
  }

  private void enterTeamCall(Tasking operation, Task task, long first) {
    switch (operation) {
      case BARRIER -> arrive(task);
      case CHUNK, SCHEDULED_CHUNK, BLOCK, COPYING_SINGLE, WORK_END, STATIC_SECTIONS -> {
        units.endWork();
        if (member != null) {
          member.setInSections(operation == Tasking.STATIC_SECTIONS);
        }
      }
      case SCHEDULE -> {
        if (member != null) {
          member.hasDynamicLoop = first != 0;
        }
      }
      case ORDERED_END -> units.release(task.team.ordered);
      case REDUCE_BEGIN -> {
        if (task.team.reducesInTree()) {
          units.release(regions.reductions);
        }
      }
      case REDUCE_END -> units.release(regions.reductions);
      default -> {}
    }
  }

  private void leave(Frame frame, long result) {
    Task task = tasks.task;
    switch (frame.operation) {
      case PARALLEL -> regions.join(frame.team, units);
      case IMPLICIT_TASK -> endImplicitTask();
      case TASK_BODY -> tasks.end();
      case TASK_DESTRUCTOR -> tasks.endDestructor();
      case TASK, TASK_SUBMIT, TASK_ALLOCATE, TASK_COPY -> leaveCreation(frame, result);
      case TASKWAIT -> task.awaitChildren(units);
      case WAIT_DEPEND -> frame.awaited.forEach(units::acquire);
      case EMPTY_TASK -> frame.released.forEach(edge -> edge.inherit(frame.awaited));
      case TEAM_BODY -> Objects.requireNonNull(frame.league).endTeam();
      case TEAMS -> {
        Objects.requireNonNull(frame.league).end();
        regions.countLeague(-1);
      }
      case GROUP_END -> task.endGroup(units);
      default -> {
        if (task.team.isParallel() && member != null) {
          leaveTeamCall(frame.operation, task, member, result);
        }
      }
    }
  }

  private void leaveCreation(Frame frame, long result) {
    Creation creation = frame.creation;
    if (creation != null) {
      switch (frame.operation) {
        case TASK_ALLOCATE -> tasks.allocated(creation, result);
        case TASK_COPY -> creation.prepared(units);
        default -> creation.submitted(units);
      }
    }
  }

  private void leaveTeamCall(Tasking operation, Task task, Member self, long result) {
    if (operation == Tasking.BARRIER && task.phase != null) {
      task.phase = task.team.leave(task.phase, units);
      task.end(units);
      units.beginPhase();
    } else if (operation == Tasking.ORDERED_BEGIN
        || (operation == Tasking.COPYING_SINGLE && result != 0)) {
      units.acquire(task.team.ordered);
    } else if (operation == Tasking.REDUCE_BEGIN && result == 1) {
      units.acquire(regions.reductions);
    } else if (operation == Tasking.COPYING_SINGLE || (operation == Tasking.BLOCK && result != 0)) {
      self.beginWork(false);
    } else if (result != 0
        && (operation == Tasking.CHUNK
            || (operation == Tasking.SCHEDULED_CHUNK && self.hasDynamicLoop))) {
      self.beginWork(true);
    }
  }

  private void depend(long address, long kind) {
    Frame frame = frames.peek();
    if (frame == null || !tasks.task.team.isParallel()) {
      return;
    }
    if (frame.creation != null) {
      tasks.task.children().depend(address, kind, frame.creation.awaited, frame.creation.released);
    } else if (frame.operation == Tasking.WAIT_DEPEND || frame.operation == Tasking.EMPTY_TASK) {
      tasks.task.children().depend(address, kind, frame.awaited, frame.released);
    }
  }

  private Team fork() {
    Team team = regions.fork();
    if (team.isParallel()) {
      // The new team shares what was private to this thread.
      if (member != null) {
        member.pin();
      }
      units.release(team.fork);
    }
    return team;
  }

  private void beginImplicitTask(Team team, long stackPointer) {
    outers.push(new Outer(tasks.task, member));
    tasks.task = new Task(team);
    if (team.isParallel()) {
      units.acquire(team.fork);
      member = new Member(units, stackStart, stackPointer);
    }
  }

  private void endImplicitTask() {
    Outer outer = outers.poll();
    if (outer != null) {
      if (tasks.task.team.isParallel()) {
        arrive(tasks.task);
      }
      tasks.task.end(units);
      tasks.task = outer.task();
      if (member != outer.member() && outer.member() != null) {
        outer.member().resume();
      }
      member = outer.member();
    }
  }

  private void arrive(Task task) {
    units.endWork();
    if (task.phase != null) {
      units.release(task.phase.barrier);
    }
  }
}
