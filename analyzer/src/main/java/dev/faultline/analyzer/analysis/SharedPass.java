package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.analysis.PassQueue.Pass;
import dev.faultline.analyzer.detect.RaceNaming;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.WaitTable;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.sample.CodeProfile;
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
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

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
  private final List<Lane> lanes = new ArrayList<>();
  private final List<WatcherGroup> groups = new ArrayList<>();

  private final List<Member> members = new ArrayList<>();
  private final SharingProfile profile;
  private boolean stoppedEarly;

  private SharedPass(Passes passes, List<WatcherType> types, boolean profilesSharing, int cores) {
    this.passes = passes;
    request = passes.request;

    // Under fail-stop the schemes decide where the profile ends. Timings need a lane for each.
    int jobs = passes.control.timings().isOn() ? Integer.MAX_VALUE : cores;
    int models = types.size() + (profilesSharing ? 1 : 0);
    do {
      WatcherGroup group = new WatcherGroup();
      Lane lane = passes.newLane();
      lane.feed(group, lanes.isEmpty() ? passes.progress : accesses -> {});
      groups.add(group);
      lanes.add(lane);
    } while (groups.size() < Math.min(models, request.stopAtFirst() ? 1 : jobs));
    for (WatcherType type : types) {
      int lane = members.size() % groups.size();
      SchemeHost host = passes.newHost(lanes.get(lane).scheduler);
      if (type instanceof RaceDetectorType) {
        groups
            .get(lane)
            .add(
                host.judgeSource(
                    lanes.get(lane).scheduler.heldLocks(),
                    passes.suspects.get(SuspectSearch.Purpose.REPLAY)));
      }
      Watcher model = Passes.checkCreated(type, watch(type, host));
      members.add(new Member(type, model, host));
      place(lane, model, type.info().id());
    }
    int lane = members.size() % groups.size();
    profile = new SharingProfile(request.settings(), passes.newHost(lanes.get(lane).scheduler));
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
    lanes.get(lane).name(name);
  }

  /** It spreads its models over this many of the host's cores. */
  static Pass<Result> open(
      Passes passes,
      List<WatcherType> types,
      boolean profilesSharing,
      int cores,
      @Nullable CodeProfile code) {
    SharedPass pass = new SharedPass(passes, types, profilesSharing, cores);
    if (code != null) {
      pass.groups.get(pass.groups.size() - 1).add(code);
    }
    if (pass.request.stopAtFirst()) {
      pass.members.forEach(
          member -> member.host().stopAtFirst(pass.request.rules(), () -> pass.stop(member)));
    }
    return new Pass<>(pass.lanes, CompletableFuture.completedFuture(null), pass::result);
  }

  private Result result() {
    lanes.forEach(Lane::checkFinished);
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
        lanes.get(0).scheduler.parallelism(),
        WaitTable.activity(lanes.get(0).scheduler, passes.names));
  }

  private void stop(Member member) {
    groups.get(0).remove(member.model());
    if (members.size() == request.schemes().size()
        && members.stream().allMatch(other -> other.host().hasStopped())) {
      stoppedEarly = true;
      lanes.get(0).scheduler.stopAfter(0);
    }
  }
}
