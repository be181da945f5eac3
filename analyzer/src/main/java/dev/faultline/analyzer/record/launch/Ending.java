package dev.faultline.analyzer.record.launch;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When Faultline ends the program itself.
 *
 * @param timeout null for none
 * @param atDeadlock whether it ends each process that has one
 */
public record Ending(@Nullable Duration timeout, boolean atDeadlock) {
  public static final Ending NEVER = new Ending(null, false);

  /** What timeout(1) gives. */
  public static final int TIMED_OUT = 124;
}
