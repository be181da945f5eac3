package dev.faultline.analyzer.order.openmp;

import dev.faultline.analyzer.order.survey.TeamCensus;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parallel regions that are open, and what all their threads share. */
final class Regions {
  final PendingTasks pending = new PendingTasks();

  /** libomp lets one thread at a time combine its values, whatever its team. */
  final Edge reductions = new Edge();

  /** Why these rules cannot follow the program. */
  @Nullable String obstacle;

  private final TeamCensus census;
  private final Map<Integer, Team> open = new HashMap<>();
  private int forks;
  private int implicitTasks;
  private int parallel;

  Regions(TeamCensus census) {
    this.census = census;
  }

  boolean anyIsOpen() {
    return !open.isEmpty();
  }

  boolean anyIsParallel() {
    return parallel > 0;
  }

  Team fork() {
    Team team = new Team(census.sizeOf(forks));
    open.put(forks++, team);
    parallel += team.isParallel() ? 1 : 0;
    return team;
  }

  /** A league of teams begins or ends. */
  void countLeague(int change) {
    parallel += change;
  }

  Team teamOfNextImplicitTask() {
    Team team = open.get(census.regionOf(implicitTasks++));
    if (team == null) {
      giveUp("the threads of a team cannot be told");
      return new Team(1);
    }
    return team;
  }

  void join(@Nullable Team team, ThreadUnits master) {
    if (team != null) {
      open.values().remove(team);
      parallel -= team.isParallel() ? 1 : 0;
      team.join(master);
    }
  }

  void giveUp(String reason) {
    if (obstacle == null) {
      obstacle = reason;
    }
  }
}
