package dev.faultline.analyzer.record;

import dev.faultline.analyzer.control.Control;
import dev.faultline.trace.store.LiveTrace;
import org.jspecify.annotations.Nullable;

/**
 * Who follows a recording while it is made.
 *
 * @param live the trace to fill beside the stored one, or in its place; null if nobody reads it
 * @param takesInterrupts whether a SIGINT after the program's end is for the control's deadline,
 *     and not the end of Faultline
 */
public record RecordingObserver(
    Control control, @Nullable LiveTrace live, boolean takesInterrupts) {
  public static RecordingObserver none() {
    return new RecordingObserver(Control.none(), null, false);
  }
}
