package dev.faultline.models.schemes.hb;

import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;

/** The first pass of a race detector. */
public final class SuspectFinder {
  private final HappensBefore detector;
  private final SuspectHistory history;

  @SuppressWarnings("NullAway.Init") // A switch comes first.
  private PendingLines lines;

  SuspectFinder(HappensBefore detector, SuspectHistory history) {
    this.detector = detector;
    this.history = history;
  }

  /** It hears the run. The suspects are up to date after each {@link Watcher#finish}. */
  public Watcher watcher() {
    return detector;
  }

  /** The words that may have been used after they were freed. No other word has. */
  public SuspectWords usedAfterFree() {
    return history.freedBytes.used;
  }

  /** Begins some calls of {@link #add}, for a thread that holds no lock. */
  public void switchTo(ThreadView thread) {
    lines = history.switchTo(detector.state(thread));
  }

  /** A quicker way to tell of data accesses, to some of the 64 bytes from an address. */
  public void add(long address, long readBytes, long writtenBytes) {
    lines.add(address, readBytes, writtenBytes);
  }
}
