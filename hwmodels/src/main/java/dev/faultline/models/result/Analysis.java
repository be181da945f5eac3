package dev.faultline.models.result;

import java.util.List;
import java.util.stream.Stream;

/**
 * Everything that one analysis found: the input of every report.
 *
 * @param sharing lines that threads shared, the costliest first
 * @param sharingLineBytes the line size behind {@code sharing}
 * @param activity that of the first run's shared replay
 * @param synchronisation memory that was treated as synchronisation, with the evidence
 * @param unusedRules rules-file lines that matched nothing
 * @param caveats whole sentences that qualify all results
 */
public record Analysis(
    Run run,
    List<SchemeResult> schemes,
    List<SharedLine> sharing,
    int sharingLineBytes,
    Activity activity,
    List<AtomicLocation> synchronisation,
    List<String> unusedRules,
    List<String> caveats,
    Coverage coverage,
    Bugs bugs,
    Exploration exploration) {

  /**
   * What was analysed, and how. It holds nothing that differs between identical analyses.
   *
   * @param parallelism how many threads ran at once, on average, in the first run's shared replay;
   *     0 if there was none
   * @param isCheck whether it was made for a programmer, who is told of races and not of schemes
   */
  public record Run(
      String version,
      List<String> command,
      long traceBytes,
      int processes,
      int threads,
      long instructions,
      long accesses,
      double parallelism,
      boolean complete,
      String schedule,
      long seed,
      int runs,
      List<EffectiveSetting> settings,
      boolean isCheck) {
    /** What {@link #machine} is when each scheme ran on its paper's. */
    public static final String PAPERS_MACHINES = "papers";

    /** The name of the machine that all schemes shared, or {@link #PAPERS_MACHINES}. */
    public String machine() {
      return setting("machine.name", PAPERS_MACHINES);
    }

    /** A check replays nothing, and so knows nothing of parallelism, waits or false sharing. */
    public boolean wasReplayed() {
      return parallelism > 0;
    }

    public boolean hasOneMachine() {
      return !machine().equalsIgnoreCase(PAPERS_MACHINES);
    }

    /** The modelled cores, which are as many as the threads unless they were set. */
    public int cores() {
      int chosen = Integer.parseInt(setting("cores", "0"));
      return chosen > 0 ? chosen : threads;
    }

    private Run asCheck() {
      return new Run(
          version,
          command,
          traceBytes,
          processes,
          threads,
          instructions,
          accesses,
          parallelism,
          complete,
          schedule,
          seed,
          runs,
          settings,
          true);
    }

    private String setting(String key, String otherwise) {
      return settings.stream()
          .filter(setting -> setting.key.equals(key))
          .map(EffectiveSetting::value)
          .findFirst()
          .orElse(otherwise);
    }
  }

  /** A setting's value in this analysis. */
  public record EffectiveSetting(String key, String value, boolean isDefault, String description) {}

  /**
   * A variable whose accesses order threads.
   *
   * @param evidence why, as a phrase such as "the target of a locked instruction"
   * @param location where the evidence was seen
   */
  public record AtomicLocation(String variable, String evidence, SourceFrame location) {}

  public boolean raisedAnything() {
    return schemes.stream().anyMatch(scheme -> !scheme.findings().isEmpty());
  }

  /** The same results, to be reported as {@code faultline check} does. */
  public Analysis asCheck() {
    return new Analysis(
        run.asCheck(),
        schemes,
        sharing,
        sharingLineBytes,
        activity,
        synchronisation,
        unusedRules,
        caveats,
        coverage,
        bugs,
        exploration);
  }

  /**
   * The same run with other findings for its first scheme, which has no figures then, and with
   * further caveats.
   */
  public Analysis with(
      List<Finding> findings, Bugs newBugs, List<String> moreCaveats, Exploration search) {
    SchemeResult own = schemes.get(0);
    return new Analysis(
        run,
        List.of(
            new SchemeResult(
                own.scheme(),
                findings,
                own.suppressed(),
                List.of(),
                List.of(),
                List.of(),
                own.caveats())),
        List.of(),
        sharingLineBytes,
        activity,
        synchronisation,
        unusedRules,
        Stream.concat(caveats.stream(), moreCaveats.stream()).toList(),
        coverage,
        newBugs,
        search);
  }
}
