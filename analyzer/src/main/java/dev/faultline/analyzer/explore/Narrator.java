package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.bugs.CallStacks;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.record.schedule.Sites;
import dev.faultline.analyzer.record.schedule.Turn;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Exploration;
import dev.faultline.reports.text.Numbers;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells a traced run's turns in sentences. */
final class Narrator {
  /** Of the turns between two forced switches, this many are told at either end. */
  private static final int NEAR = 3;

  /** The turns, with their places. */
  final List<Turn> turns = new ArrayList<>();

  private final List<AccessSite> sites = new ArrayList<>();

  Narrator(TracedRun run) {
    List<Turn> taken = run.fate.hasTimedOut() ? run.course.turnsUntilAllSpin() : run.course.turns();
    Map<Integer, Long> ends = endsOfTurns(run.process);
    List<CallStacks.Whereabouts> places = new ArrayList<>();
    for (int number = 0; number < taken.size(); number++) {
      Turn turn = taken.get(number);
      boolean isLast =
          number == taken.size() - 1 && turn.thread() < run.process.summary().threads();
      long moment =
          isLast ? Moment.endOf(turn.thread()) : ends.getOrDefault(number, Moment.UNKNOWN);
      places.add(
          new CallStacks.Whereabouts(
              moment,
              turn.isForced()
                  ? run.instructions()
                      .getOrDefault(turn.site() & ~Sites.SPLIT, CallStacks.Whereabouts.LATEST)
                  : CallStacks.Whereabouts.LATEST));
    }
    BlockTable table = new BlockTable(run.process.program());
    table.findTailCalls();
    CallStacks stacks = new CallStacks(run.process, table);
    stacks.recover(places, false);
    SourceNames names = new SourceNames(table);
    for (int number = 0; number < taken.size(); number++) {
      AccessSite site = names.describe(taken.get(number).thread(), stacks.of(places.get(number)));
      // A program that exits has left all its own functions.
      site = site.location().function().equals("_start") ? AccessSite.unknown(site.thread()) : site;
      sites.add(site);
      turns.add(
          taken
              .get(number)
              .at(site.stack().isEmpty() ? "" : SourceNames.shortName(site.location())));
    }
  }

  /** Takes what the program does in the end. */
  List<Exploration.Scene> scenes(String failure) {
    List<Exploration.Scene> scenes = new ArrayList<>();
    for (int number = 0, skipped = 0; number < turns.size(); number++) {
      if (!isTold(number)) {
        skipped++;
        continue;
      }
      if (skipped > 0) {
        scenes.add(
            new Exploration.Scene(
                -1,
                false,
                Numbers.count(skipped, "further turn")
                    + (skipped == 1 ? " follows" : " follow")
                    + ", in which no thread is overtaken.",
                AccessSite.unknown(-1)));
      }
      skipped = 0;
      scenes.add(
          new Exploration.Scene(
              turns.get(number).thread(),
              turns.get(number).isForced(),
              sentence(number, failure),
              sites.get(number)));
    }
    return scenes;
  }

  private boolean isTold(int number) {
    return number < NEAR
        || number >= turns.size() - NEAR
        || turns.subList(number - NEAR + 1, number + NEAR).stream().anyMatch(Turn::isForced);
  }

  private String sentence(int number, String failure) {
    Turn turn = turns.get(number);
    String function = sites.get(number).location().function();
    String place =
        turn.place()
            + (function.isEmpty() || function.equals(turn.place()) ? "" : " in " + function);
    String at = turn.place().isEmpty() ? "" : " at " + place;
    String start =
        "Thread "
            + turn.thread()
            + (turn.timeIsUp() ? " wakes when its time is up, and runs" : " runs");
    String overtaker =
        number + 1 < turns.size() ? "thread " + turns.get(number + 1).thread() : "another thread";
    return switch (turn.end()) {
      case TURN_AT_SITE ->
          start
              + " to "
              + place
              + ", and "
              + overtaker
              + " overtakes it "
              + ((turn.site() & Sites.SPLIT) == 0 ? "there." : "between its load and its store.");
      case TURN_WAITS -> start + " until it waits" + at + ".";
      case TURN_YIELDS -> start + " until it spins or yields" + at + ".";
      case TURN_EXITS -> start + " to its end.";
      case TURN_OPEN ->
          start
              + (turn.place().isEmpty() ? " on" : " to " + place)
              + ", and the program "
              + failure
              + ".";
    };
  }

  private static Map<Integer, Long> endsOfTurns(ProcessTrace process) {
    Map<Integer, Long> ends = new HashMap<>();
    Chunk chunk = new Chunk();
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      for (int thread = 0; thread < process.summary().threads(); thread++) {
        for (int index = 0; index < process.chunkCount(thread); index++) {
          reader.readOutline(thread, index, chunk);
          for (int event = 0; event < chunk.eventCount; event++) {
            if (chunk.eventTypes[event] == EventType.TURN_END) {
              ends.put(
                  (int) chunk.argument(event, 0),
                  Moment.of(thread, index, chunk.eventPositions[event]));
            }
          }
        }
      }
    }
    return ends;
  }
}
