package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.filter.Filters;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.WaitTable;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.models.Measurements;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherGroup;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.sharing.SharingProfile;
import dev.faultline.models.units.FollowsUnits;
import dev.faultline.models.units.UnitView;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One interleaving that several models watch: the watchers among the schemes, and the sharing
 * profile. It is replayed twice if the filter suits only some of the schemes.
 */
final class SharedPass {
  /**
   * What the models found.
   *
   * @param outcomes by scheme id
   * @param caveats on the sharing profile
   */
  record Result(
      Map<String, SchemeOutcome> outcomes,
      List<SharedLine> lines,
      List<String> caveats,
      double parallelism,
      Activity activity) {}

  private record Member(WatcherType type, Watcher model, SchemeHost host) {}

  private record Seat(Watcher model, SchemeHost host) {
    boolean mayFilter() {
      return Filters.mayFilter(model);
    }
  }

  /** Filtering is most of the work, so with fewer cores than this the models keep to one lane. */
  private static final int CORES_FOR_FILTERED_LANES = 4;

  private final Passes passes;
  private final AnalysisRequest request;
  private final Replay replay;
  private final List<WatcherGroup> groups;

  /** The models that must have every access, where the others are filtered. */
  private final List<Seat> apart = new ArrayList<>();

  private final List<Member> members = new ArrayList<>();
  private final SharingProfile profile;
  private boolean stoppedEarly;

  private SharedPass(Passes passes, List<WatcherType> types, boolean profilesSharing) {
    this.passes = passes;
    request = passes.request;
    replay = passes.newReplay();
    List<Seat> seats = new ArrayList<>();
    for (WatcherType type : types) {
      SchemeHost host = passes.newHost(replay.lane(0));
      Watcher model = Passes.checkCreated(type, watch(type, host));
      members.add(new Member(type, model, host));
      seats.add(new Seat(model, host));
    }
    boolean someMayFilter = seats.stream().anyMatch(Seat::mayFilter);
    SchemeHost profilesHost = passes.newHost(replay.lane(0));
    profile = new SharingProfile(request.settings(), profilesHost);
    if (profilesSharing) {
      seats.add(new Seat(profile, profilesHost));
    }
    List<Seat> spared = seats.stream().filter(Seat::mayFilter).toList();
    int jobs = passes.options.jobs();
    // Under fail-stop the counts end early, and the schemes decide where the profile ends.
    if (request.stopAtFirst()) {
      groups = spread(seats, replay, 1);
    } else if ((someMayFilter || types.isEmpty())
        && passes.filters.apply(
            replay, passes.options, spared.stream().map(Seat::model).toList())) {
      groups = spread(spared, replay, jobs < CORES_FOR_FILTERED_LANES ? 1 : jobs);
      seats.stream().filter(seat -> !seat.mayFilter()).forEach(apart::add);
    } else {
      groups = spread(seats, replay, jobs);
    }
  }

  /** Makes a scheme's model, behind a view of OpenMP's units if it wants one. */
  private Watcher watch(WatcherType type, SchemeHost host) {
    Units units = passes.units();
    return units.followed() && type instanceof FollowsUnits
        ? new UnitView(host, units.threadOfUnit(), seen -> type.watch(request.settings(), seen))
        : type.watch(request.settings(), host);
  }

  /** Gives the replay up to this many lanes, and returns the models of each. */
  private static List<WatcherGroup> spread(List<Seat> seats, Replay replay, int mostLanes) {
    List<WatcherGroup> groups = new ArrayList<>(List.of(new WatcherGroup()));
    while (groups.size() < Math.min(seats.size(), mostLanes)) {
      groups.add(new WatcherGroup());
      replay.addLane();
    }
    for (int i = 0; i < seats.size(); i++) {
      groups.get(i % groups.size()).add(seats.get(i).model());
      seats.get(i).host().moveTo(replay.lane(i % groups.size()));
    }
    return groups;
  }

  static Result run(Passes passes, List<WatcherType> types, boolean profilesSharing) {
    return new SharedPass(passes, types, profilesSharing).run();
  }

  private Result run() {
    if (request.stopAtFirst()) {
      members.forEach(member -> member.host().stopAtFirst(request.rules(), () -> stop(member)));
    }
    if (apart.isEmpty()) {
      replay.run(groups, passes.progress);
    } else {
      replay.run(groups, accesses -> {});
      Replay unfiltered = passes.newReplay();
      unfiltered.run(spread(apart, unfiltered, passes.options.jobs()), passes.progress);
    }
    Map<String, SchemeOutcome> outcomes = new HashMap<>();
    for (Member member : members) {
      if (member.host().hasStopped()) {
        member.model().finish();
      }
      outcomes.put(
          member.type().info().id(),
          member.host().outcome(member.model(), member.model()::measure));
    }
    Measurements sharing = new Measurements();
    profile.measure(sharing);
    String unitCaveat = passes.units().caveat();
    if (unitCaveat != null
        && members.stream().anyMatch(member -> member.type() instanceof FollowsUnits)) {
      sharing.caveat(unitCaveat);
    }
    if (stoppedEarly) {
      sharing.caveat(
          "Replay stopped at the first exception, so false sharing is known up to there.");
    }
    return new Result(
        outcomes,
        profile.lines(),
        sharing.caveats(),
        replay.lane(0).parallelism(),
        WaitTable.activity(replay.lane(0), passes.names));
  }

  private void stop(Member member) {
    groups.get(0).remove(member.model());
    if (members.size() == request.schemes().size()
        && members.stream().allMatch(other -> other.host().hasStopped())) {
      stoppedEarly = true;
      replay.lane(0).stopAfter(0);
    }
  }
}
