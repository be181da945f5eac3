package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.trace.event.AccessBatch;
import java.util.Map;

/** The baseline of the schemes that wait: the same replay, with no thread held back. */
final class NoWaiting implements Scheme, WarmsUp {
  static final String NAME = "no-waiting";

  private final Threads threads;

  NoWaiting(Host host) {
    threads = new Threads(host.threadCount());
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    return to;
  }

  @Override
  public void threadStarted(ModelThread thread) {
    threads.of(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    threads.end(thread);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    threads.restartCounts(cycle);
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    AvalonStatistics.measureTime(out, threads.cycles(), null);
  }
}
