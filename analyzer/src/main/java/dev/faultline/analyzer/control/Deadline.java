package dev.faultline.analyzer.control;

import java.time.Duration;

/** When an interrupted job must give what it has. Each stage gets a share of the time left. */
public final class Deadline {
  /** The rest of two seconds is for the reports. */
  private static final Duration GRACE = Duration.ofMillis(1100);

  private final long graceNanos;

  private volatile boolean interrupted;
  private volatile long interruptedAt;
  private volatile boolean missed;

  public Deadline() {
    this(GRACE);
  }

  public Deadline(Duration grace) {
    graceNanos = grace.toNanos();
  }

  public synchronized void interrupt() {
    if (!interrupted) {
      interruptedAt = System.nanoTime();
      interrupted = true;
    }
  }

  public boolean isInterrupted() {
    return interrupted;
  }

  /** Whether a stage that may go on for this share of the grace must stop. It then does. */
  public boolean stops(double share) {
    boolean due =
        interrupted && (double) (System.nanoTime() - interruptedAt) >= share * (double) graceNanos;
    if (due) {
      missed = true;
    }
    return due;
  }

  /** Whether any stage has stopped short. */
  public boolean wasMissed() {
    return missed;
  }
}
