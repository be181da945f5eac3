package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.detect.RaceNaming;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.WaitTable;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.models.Measurements;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherGroup;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.sharing.SharingProfile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One interleaving that several models watch: the watchers among the schemes, and the sharing
 * profile.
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

  private final Passes passes;
  private final AnalysisRequest request;
  private final Replay replay;
  private final List<WatcherGroup> groups = new ArrayList<>(List.of(new WatcherGroup()));

  private final List<Member> members = new ArrayList<>();
  private final SharingProfile profile;
  private boolean stoppedEarly;

  private SharedPass(Passes passes, List<WatcherType> types, boolean profilesSharing) {
    this.passes = passes;
    request = passes.request;
    replay = passes.newReplay();
    // Under fail-stop the schemes decide where the profile ends. Timings need a lane for each.
    int jobs =
        passes.options.control().timings().isOn() ? Integer.MAX_VALUE : passes.options.jobs();
    int models = types.size() + (profilesSharing ? 1 : 0);
    while (groups.size() < Math.min(models, request.stopAtFirst() ? 1 : jobs)) {
      groups.add(new WatcherGroup());
      replay.addLane();
    }
    for (WatcherType type : types) {
      int lane = members.size() % groups.size();
      SchemeHost host = passes.newHost(replay.lane(lane));
      Watcher model = Passes.checkCreated(type, watch(type, host));
      members.add(new Member(type, model, host));
      place(lane, model, type.info().id());
    }
    int lane = members.size() % groups.size();
    profile = new SharingProfile(request.settings(), passes.newHost(replay.lane(lane)));
    if (profilesSharing) {
      place(lane, profile, "false sharing");
    }
  }

  private Watcher watch(WatcherType type, SchemeHost host) {
    return type instanceof RaceDetectorType detector
        ? RaceNaming.detector(
            detector, passes.suspects.get(SuspectSearch.Purpose.REPLAY), passes.units(), host)
        : type.watch(request.settings(), host);
  }

  private void place(int lane, Watcher model, String name) {
    groups.get(lane).add(model);
    replay.name(lane, name);
  }

  static Result run(Passes passes, List<WatcherType> types, boolean profilesSharing) {
    return new SharedPass(passes, types, profilesSharing).run();
  }

  private Result run() {
    if (request.stopAtFirst()) {
      members.forEach(member -> member.host().stopAtFirst(request.rules(), () -> stop(member)));
    }
    replay.run(groups, passes.progress);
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
        && members.stream().anyMatch(member -> member.type() instanceof RaceDetectorType)) {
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
