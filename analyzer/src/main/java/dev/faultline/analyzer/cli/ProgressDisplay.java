package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.control.Progress;
import dev.faultline.reports.text.Numbers;
import java.util.concurrent.TimeUnit;

/**
 * A line of progress on a terminal's stderr. It appears once the wait is long enough to notice.
 *
 * <p>The program may be writing there too. So the line stands at the right edge and leaves the
 * cursor where it was, and a program that waits for its user is left in peace.
 */
final class ProgressDisplay implements Progress, AutoCloseable {
  private static final long DELAY_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long MILLION = 1_000_000;
  private static final int WIDTH = 40;
  private static final String TO_RIGHT_EDGE = "\0337\033[999C\033[" + WIDTH + "D";
  private static final String BACK = "\0338";

  private final Terminal terminal;
  private volatile long nextDraw = System.nanoTime() + DELAY_NANOS;
  private String shown = "";
  private boolean closed;

  ProgressDisplay(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void advanced(String stage, long done, long total) {
    if (terminal.animatesErr()
        && System.nanoTime() - nextDraw >= 0
        && (total != UNKNOWN || done >= MILLION)) {
      nextDraw = System.nanoTime() + REDRAW_NANOS;
      draw(
          total == UNKNOWN
              ? stage + ": " + Numbers.count(done / MILLION) + " M accesses"
              : stage + ": " + Math.min(100, 100 * done / Math.max(1, total)) + "%");
    }
  }

  @Override
  public boolean isWatched() {
    return terminal.animatesErr();
  }

  /** Prints a message in its place. */
  synchronized void say(String message) {
    draw("");
    terminal.say(message);
  }

  @Override
  public synchronized void close() {
    draw("");
    closed = true;
  }

  private synchronized void draw(String text) {
    if (!closed && !text.equals(shown)) {
      shown = text;
      terminal
          .err()
          .print(TO_RIGHT_EDGE + " ".repeat(Math.max(0, WIDTH - text.length())) + text + BACK);
      terminal.err().flush();
    }
  }
}
