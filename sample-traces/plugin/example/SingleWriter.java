package example;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.timing.TimedMachine;
import dev.faultline.models.timing.TimedWatcherType;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.TreeMap;

/**
 * An example plug-in: a cheaper Conflict Exceptions, which remembers only the last writer of each
 * granule of memory. An access raises while that writer's region is still active.
 *
 * <p>Each cached line has a one-byte tag for each granule. The tags travel with the line, and a
 * region that has written tells all cores of its end.
 */
public final class SingleWriter implements TimedWatcherType {
  private static final Setting<Integer> GRANULE =
      Setting.powerOfTwo("single-writer.granule", 1, 1, 64, "Bytes that share one last writer");

  @Override
  public SchemeInfo info() {
    return new SchemeInfo(
        "single-writer",
        "Single writer",
        "none",
        "an access to a granule that another active region wrote last",
        false,
        List.of("It misses a write after a read.", "A granule above one byte can raise falsely."));
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(GRANULE);
  }

  @Override
  public Watcher watch(Settings settings, Host host, TimedMachine machine) {
    return new Model(settings.get(GRANULE), host, machine);
  }

  private record Write(int thread, long region, long site) {}

  private static final class Model implements Watcher {
    private final int granule;
    private final Host host;
    private final TimedMachine machine;
    private final int tagBytes;
    private final TimedMachine.Messages regionEnds;
    private final long[] activeRegion;
    private final boolean[] hasWritten;
    private final TreeMap<Long, Write> lastWrites = new TreeMap<>();
    private int mostGranules;

    Model(int granule, Host host, TimedMachine machine) {
      this.granule = granule;
      this.host = host;
      this.machine = machine;
      activeRegion = new long[host.threadCount()];
      hasWritten = new boolean[host.threadCount()];
      tagBytes = Math.max(1, machine.lineBytes() / granule);
      regionEnds = machine.messages("region_end", "Ends of regions that have written");
      TimedMachine.Messages tags = machine.messages("tags", "Last writers, sent with their line");
      machine.listen(
          (message, core, lineAddress) -> {
            switch (message) {
              case READ, READ_EXCLUSIVE, WRITE_BACK -> tags.send(tagBytes);
              default -> {}
            }
          });
    }

    @Override
    public void access(ThreadView thread, AccessBatch batch, int from, int to) {
      for (int i = from; i < to; i++) {
        if (AccessBits.isData(batch.bits[i])) {
          check(thread.id(), batch.address[i], batch.bits[i], batch.site[i]);
        }
      }
      if (machine.source() == TimedMachine.Source.MEMORY) {
        // Memory keeps the tags apart from the data, so they take a trip of their own.
        machine.charge(machine.memoryLatency());
      }
      mostGranules = Math.max(mostGranules, lastWrites.size());
    }

    private void check(int thread, long address, int bits, long site) {
      boolean writes = AccessBits.isWrite(bits);
      int size = AccessBits.size(bits);
      hasWritten[thread] |= writes;
      Write rival = null;
      for (long at = address & -granule; at < address + size; at += granule) {
        Write last =
            writes
                ? lastWrites.put(at, new Write(thread, activeRegion[thread], site))
                : lastWrites.get(at);
        if (last != null && last.thread != thread && last.region == activeRegion[last.thread]) {
          rival = last;
        }
      }
      if (rival != null) {
        host.exception(ExceptionKind.of(writes, true))
            .at(address, size)
            .by(thread, site)
            .after(rival.thread, rival.site)
            .raise();
      }
    }

    @Override
    public void endRegion(ThreadView thread) {
      activeRegion[thread.id()]++;
      if (hasWritten[thread.id()]) {
        hasWritten[thread.id()] = false;
        regionEnds.broadcast(0);
        machine.charge(machine.remoteLatency());
      }
    }

    @Override
    public void forget(long address, long length) {
      lastWrites.subMap(address, address + length).clear();
    }

    @Override
    public void measure(Measurements out) {
      out.metric(
          MetricGroup.table("Writers"),
          "written_granules",
          "Granules",
          mostGranules,
          "granules",
          "The most granules that had a last writer at once");
      out.metric(
          Metric.Role.STORAGE,
          MetricGroup.table("Writers"),
          "tag_bytes",
          "Tags",
          (double) machine.privateLines() * tagBytes,
          "bytes/core",
          "The tags in a core's private caches");
    }
  }
}
