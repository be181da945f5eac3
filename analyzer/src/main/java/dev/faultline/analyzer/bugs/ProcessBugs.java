package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.order.walk.WalkLimits;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The bugs of one process, with their names, and the circumstances of its races. One Java thread at
 * a time calls it.
 */
public final class ProcessBugs {
  /** The share of an interrupted check's time by which the closer looks must end. */
  private static final double SHARE = 0.85;

  private final BlockTable table;
  private final Clues clues;
  private final @Nullable Clue hang;
  private final CallStacks stacks;
  private final ClueNames names;

  /** What the first pass has left for a closer look. */
  public record Suspects(SuspectWords ofRaces, SuspectWords usedAfterFree) {}

  /**
   * Takes the closer looks that a finished search calls for.
   *
   * @param isWhole whether the search came to the end of the trace
   */
  public ProcessBugs(
      ProcessTrace process,
      BlockTable table,
      BugSearch search,
      boolean isWhole,
      Suspects suspects,
      Predicate<String> declaredAtomic,
      Control control) {
    this.table = table;
    clues = search.clues;
    stacks = new CallStacks(process, table);
    names = new ClueNames(table, stacks, search.census, control);
    Clue deadlock = isWhole ? search.standstill.deadlock() : null;
    if (deadlock != null) {
      clues.add("deadlock", 0, () -> deadlock);
    }
    hang =
        isWhole && deadlock == null && !search.standstill.hasLeft()
            ? search.standstill.hang()
            : null;
    search.census.addLeaks(clues);
    if (search.locks.lacksTraits) {
      clues.caveats.add(
          "An earlier release recorded this trace, so it cannot show deadlocks, lock order, misused mutexes or leaked threads. Record it again for those.");
    }
    if (!suspects.usedAfterFree().isEmpty()) {
      FreedUses.checkSuspects(
          process,
          table,
          suspects.usedAfterFree(),
          WalkLimits.of(control, "Checking freed memory", SHARE, Long.MAX_VALUE),
          clues);
    }
    if (!search.misuse.perhapsDestroyed.isEmpty()) {
      DestroyedUses.check(
          process,
          table,
          search.misuse.perhapsDestroyed,
          WalkLimits.of(control, "Checking destroyed locks", SHARE, Long.MAX_VALUE),
          clues);
    }
    LongHashSet candidates = search.graph.candidates();
    if (!candidates.isEmpty() && deadlock == null) {
      LockOrderSearch.run(
          process,
          table,
          candidates,
          suspects.ofRaces(),
          declaredAtomic,
          WalkLimits.of(control, "Checking lock order", SHARE, Long.MAX_VALUE),
          clues);
    }
  }

  /** Whole sentences on what was not looked for. */
  public Set<String> caveats() {
    return clues.caveats;
  }

  /** Says where the threads of some races came from. */
  public SchemeOutcome explain(SchemeOutcome outcome) {
    if (outcome.findings().isEmpty()) {
      return outcome;
    }
    names.recover(
        List.of(),
        outcome.findings().stream()
            .flatMap(race -> Stream.of(race.access().thread(), race.other().thread())));
    return new SchemeOutcome(
        outcome.findings().stream()
            .map(
                race ->
                    race.in(
                        names.circumstances(
                            List.of(race.access(), race.other()),
                            race.circumstances().sides(),
                            race.circumstances().advice())))
            .toList(),
        outcome.measurements());
  }

  /** All its bugs. Those of the explained races that meet a free are among them. */
  public Bugs with(List<Finding> races) {
    List<Clue> all = new ArrayList<>();
    for (Clues.Counted counted : clues.all()) {
      all.add(counted.clue);
    }
    if (hang != null) {
      all.add(hang);
    }
    List<Bug> bugs = new ArrayList<>();
    if (!all.isEmpty()) {
      names.recover(
          all,
          all.stream()
              .flatMap(clue -> clue.spots().stream())
              .filter(spot -> spot.moment() != Moment.UNKNOWN)
              .map(spot -> Moment.thread(spot.moment())));
      clues.all().stream()
          .filter(counted -> isProgramsOwn(counted.clue))
          .map(counted -> names.name(counted.clue, counted.count))
          .forEach(bugs::add);
    }
    for (Finding race : races) {
      if (race.circumstances().isUseAfterFree()
          && bugs.stream().noneMatch(bug -> tellsOf(bug, race))) {
        bugs.add(useAfterFree(race));
      }
    }
    Bug stopped = hang == null ? null : names.name(hang, 1);
    return new Bugs(
        true,
        bugs,
        0,
        stopped == null
            ? List.of()
            : List.of(new Bugs.Hang(stopped.places(), stopped.circumstances())));
  }

  /** A system library's threads and handlers are its own affair. */
  private boolean isProgramsOwn(Clue clue) {
    if (clue.kind() != Bug.Kind.THREAD_LEAK && clue.kind() != Bug.Kind.SIGNAL_UNSAFE) {
      return true;
    }
    for (int id : stacks.of(clue.spots().get(0).where())) {
      Instruction caller = table.program.instructions().get(id);
      if (caller.facts().owner() == Owner.THREADING) {
        return false;
      }
      if (caller.facts().owner() == Owner.PROGRAM) {
        MappedFile file =
            caller.file() == Instruction.NO_FILE ? null : table.program.files().get(caller.file());
        return file == null || file.mainProgram() || !file.facts().system();
      }
    }
    return false;
  }

  private static boolean tellsOf(Bug bug, Finding race) {
    return bug.kind() == Bug.Kind.USE_AFTER_FREE
        && bug.places().stream()
            .map(place -> SourceNames.shortName(place.site().location()))
            .collect(Collectors.toSet())
            .equals(
                new HashSet<>(
                    List.of(
                        SourceNames.shortName(race.access().location()),
                        SourceNames.shortName(race.other().location()))));
  }

  private static Bug useAfterFree(Finding race) {
    List<Circumstances.Side> sides = race.circumstances().sides();
    int user = sides.get(0).action().equals(Circumstances.Side.FREE) ? 1 : 0;
    AccessSite use = user == 0 ? race.access() : race.other();
    AccessSite free = user == 0 ? race.other() : race.access();
    return new Bug(
        Bug.Kind.USE_AFTER_FREE,
        "Thread "
            + free.thread()
            + " frees the "
            + race.variable().name()
            + " while thread "
            + use.thread()
            + " may still use it.",
        race.count(),
        race.variable(),
        List.of(
            new Finding.Related(
                sides.get(user).action().equals("read") ? "reads the block" : "writes the block",
                use),
            new Finding.Related("frees it", free)),
        race.doubt(),
        race.circumstances());
  }
}
