package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherType;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.settings.Settings;

/**
 * A scheme that finds races in two passes. Most runs have none, so the first only finds the words
 * that may have one, and the second checks those and names their races.
 *
 * <p>It judges the program and not one machine's run of it, so it follows OpenMP's units of work:
 * its models expect threads that appear without a fork or a start.
 */
public abstract class RaceDetectorType implements WatcherType {
  RaceDetectorType() {}

  /** Whether it doubts the order of locks. Its suspects then serve every other such scheme. */
  public abstract boolean predicts();

  abstract HappensBefore detector(AccessHistory history);

  /** The first pass, which adds to the suspects. */
  public final SuspectFinder search(SuspectWords suspects) {
    SuspectHistory history = new SuspectHistory(suspects);
    return new SuspectFinder(detector(history), history);
  }

  /** The second pass. */
  public final Watcher name(SuspectWords suspects, Host host) {
    Epochs.checkRoom(info().id(), host.threadCount());
    return detector(new RaceHistory(host, new SiteLists(), suspects));
  }

  @Override
  public final Watcher watch(Settings settings, Host host) {
    return name(SuspectWords.ALL, host);
  }
}
