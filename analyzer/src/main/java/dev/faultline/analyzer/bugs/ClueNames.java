package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives clues their stacks, variables and threads, as the source names them. */
final class ClueNames {
  private final BlockTable table;
  private final CallStacks stacks;
  private final ThreadCensus census;
  private final Control control;
  private final Map<Integer, Circumstances.Origin> originOf = new HashMap<>();
  private @Nullable SourceNames names;

  ClueNames(BlockTable table, CallStacks stacks, ThreadCensus census, Control control) {
    this.table = table;
    this.stacks = stacks;
    this.census = census;
    this.control = control;
  }

  /** Finds the stacks of some clues and of the creation of some threads. It must come first. */
  void recover(List<Clue> of, Stream<Integer> threads) {
    if (names == null) {
      table.findTailCalls();
      names = new SourceNames(table);
    }
    List<Clue.Spot> spots = new ArrayList<>();
    threads
        .filter(thread -> thread >= 0)
        .distinct()
        .forEach(thread -> spots.add(creationOf(thread)));
    for (Clue clue : of) {
      spots.addAll(clue.spots());
      clue.subjects().forEach(subject -> spots.add(allocationOf(subject)));
    }
    stacks.recover(
        spots.stream().map(Clue.Spot::where).toList(), control.deadline().isInterrupted());
  }

  private Clue.Spot creationOf(int thread) {
    return new Clue.Spot("", census.get(thread).createdAt);
  }

  private static Clue.Spot allocationOf(Clue.Subject subject) {
    Life life = lifeOf(subject);
    return new Clue.Spot(
        "", life == null || life.kind() == Life.Kind.STACK ? Moment.UNKNOWN : life.notes().moment);
  }

  private static @Nullable Life lifeOf(Clue.Subject subject) {
    Life life = subject.life();
    return life != null && life.kind() == Life.Kind.FREED
        ? life.notes().freedBlock
        : life == null || life.kind() == Life.Kind.STATIC ? null : life;
  }

  Bug name(Clue clue, long count) {
    SourceNames source = Objects.requireNonNull(names);
    List<Variable> variables =
        clue.subjects().stream().map(subject -> variableOf(subject, source)).toList();
    Object[] words = new Object[variables.size()];
    for (int i = 0; i < words.length; i++) {
      Clue.Subject subject = clue.subjects().get(i);
      words[i] =
          subject.noun().isEmpty()
              ? "the " + variables.get(i).name()
              : SourceNames.objectName(subject.noun(), subject.address(), variables.get(i));
    }
    List<Finding.Related> places =
        clue.spots().stream()
            .filter(spot -> spot.moment() != Moment.UNKNOWN)
            .map(
                spot ->
                    placed(
                        spot.role().formatted(words),
                        source.describe(Moment.thread(spot.moment()), stacks.of(spot.where()))))
            .toList();
    return new Bug(
        clue.kind(),
        clue.message().formatted(words),
        count,
        variables.isEmpty() ? Variable.UNKNOWN : variables.get(0),
        places,
        "",
        circumstances(
            places.stream().map(Finding.Related::site).toList(), List.of(), clue.advice()));
  }

  /** A killed process's last system call has its instruction in the trace, but no event. */
  private static Finding.Related placed(String role, AccessSite site) {
    boolean isInKernel =
        role.equals(Standstill.RUNNING)
            && site.code().contains(new AccessSite.CodeLine(site.pc(), "syscall"));
    return new Finding.Related(isInKernel ? Standstill.IN_KERNEL : role, site);
  }

  private Variable variableOf(Clue.Subject subject, SourceNames source) {
    Life life = lifeOf(subject);
    Allocations.Allocation block =
        life == null
            ? null
            : new Allocations.Allocation(
                switch (life.kind()) {
                  case STACK -> Step.STACK;
                  case MAPPING -> Step.MAPPING;
                  default -> Step.HEAP_BLOCK;
                },
                life.start(),
                life.end() - life.start(),
                0,
                life.thread(),
                0);
    return source.variable(subject.address(), block, stacks.of(allocationOf(subject).where()));
  }

  Circumstances circumstances(
      List<AccessSite> sites, List<Circumstances.Side> sides, String advice) {
    List<Circumstances.Origin> origins =
        sites.stream()
            .map(AccessSite::thread)
            .filter(thread -> thread >= 0)
            .distinct()
            .sorted()
            .map(thread -> originOf.computeIfAbsent(thread, this::origin))
            .toList();
    return new Circumstances(origins, sides, advice, List.of());
  }

  private Circumstances.Origin origin(int thread) {
    long moment = census.get(thread).createdAt;
    return new Circumstances.Origin(
        thread,
        census.get(thread).name,
        moment == Moment.UNKNOWN ? -1 : Moment.thread(moment),
        Objects.requireNonNull(names).frames(stacks.of(creationOf(thread).where())));
  }
}
