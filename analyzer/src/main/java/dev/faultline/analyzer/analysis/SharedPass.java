package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.WaitTable;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.models.Measurements;
import dev.faultline.models.Shardable;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherGroup;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.sharing.SharingProfile;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One replay that several models watch: the watchers among the schemes, and the sharing profile.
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

  /** A scheme's shards, which are one unless it is {@link Shardable}, and a host for each. */
  private record Member(WatcherType type, List<Watcher> shards, List<SchemeHost> hosts) {}

  /** Each shard still schedules and sifts every access, so more would gain little. */
  private static final int MAX_SHARDS = 8;

  private final Passes passes;
  private final AnalysisRequest request;
  private final Replay replay;
  private final List<WatcherGroup> groups;
  private final List<Member> members = new ArrayList<>();
  private final SharingProfile profile;
  private boolean stoppedEarly;

  private SharedPass(Passes passes, List<WatcherType> types, boolean profilesSharing, int shards) {
    this.passes = passes;
    request = passes.request;
    int models = profilesSharing ? 1 : 0;
    for (WatcherType type : types) {
      models += type instanceof Shardable ? shards : 1;
    }
    // Under fail-stop the schemes decide where the profile ends, so they stay together.
    int lanes = request.stopAtFirst() ? 1 : Math.min(models, passes.options.jobs());
    replay = passes.newReplay(lanes);
    groups = Stream.generate(WatcherGroup::new).limit(lanes).toList();
    int placed = 0;
    for (WatcherType type : types) {
      List<SchemeHost> hosts = new ArrayList<>();
      while (hosts.size() < (type instanceof Shardable ? shards : 1)) {
        hosts.add(passes.newHost(replay.lane((placed + hosts.size()) % lanes)));
      }
      List<Watcher> created =
          type instanceof Shardable shardable
              ? shardable.createShards(request.settings(), hosts)
              : List.of(Passes.checkCreated(type, type.watch(request.settings(), hosts.get(0))));
      for (Watcher shard : created) {
        groups.get(placed++ % lanes).add(shard);
      }
      members.add(new Member(type, created, hosts));
    }
    profile = new SharingProfile(request.settings(), passes.newHost(replay.lane(placed % lanes)));
    if (profilesSharing) {
      groups.get(placed % lanes).add(profile);
    }
  }

  static Result run(Passes passes, List<WatcherType> types, boolean profilesSharing) {
    // Half of the cores that the other models leave go to shards, and half to decoding.
    int spare = passes.options.jobs() - types.size() - (profilesSharing ? 1 : 0);
    int shards =
        passes.request.stopAtFirst() ? 1 : Math.min(MAX_SHARDS, 1 + Math.max(0, spare) / 2);
    // Which pairs of sites fall past the limit is known only to a host that sees them all.
    return new SharedPass(passes, types, profilesSharing, shards)
        .run()
        .or(() -> new SharedPass(passes, types, profilesSharing, 1).run())
        .orElseThrow();
  }

  /** Gives nothing if a scheme's shards raised at too many pairs of sites. */
  private Optional<Result> run() {
    if (request.stopAtFirst()) {
      for (Member member : members) {
        member.hosts().get(0).stopAtFirst(request.rules(), () -> stop(member));
      }
    }
    replay.run(groups, passes.progress);

    Map<String, SchemeOutcome> outcomes = new HashMap<>();
    for (Member member : members) {
      SchemeHost host = member.hosts().get(0);
      if (host.hasStopped()) {
        member.shards().get(0).finish();
      }
      if (member.type() instanceof Shardable && !host.gather(member.hosts())) {
        return Optional.empty();
      }
      outcomes.put(member.type().info().id(), host.outcome(member.shards().get(0)::measure));
    }
    Measurements sharing = new Measurements();
    profile.measure(sharing);
    if (stoppedEarly) {
      sharing.caveat(
          "Replay stopped at the first exception, so false sharing is known up to there.");
    }
    return Optional.of(
        new Result(
            outcomes,
            profile.lines(),
            sharing.caveats(),
            replay.lane(0).parallelism(),
            WaitTable.activity(replay.lane(0), passes.names)));
  }

  private void stop(Member member) {
    groups.get(0).remove(member.shards().get(0));
    if (members.size() == request.schemes().size()
        && members.stream().allMatch(other -> other.hosts().get(0).hasStopped())) {
      stoppedEarly = true;
      replay.lane(0).stopAfter(0);
    }
  }
}
