package dev.faultline.analyzer.control;
import java.util.concurrent.TimeUnit;

/** When an interrupted job must give what it has. Each stage gets a share of the time left. */
public final class Deadline {
  /** The rest of two seconds is for the reports. */
  private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(1100);

  private volatile boolean interrupted;
  private volatile long interruptedAt;
  private volatile boolean missed;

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
    boolean due = interrupted && (double) (System.nanoTime() - interruptedAt) >= share * (double) GRACE_NANOS;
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
