package dev.faultline.models.schemes.ce;

import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.testing.Driver;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.trace.event.AccessBits;
import java.util.function.Function;
import java.util.stream.Stream;

/** A tiny machine beside the reference. */
final class Rig {
  /** The protocol, and the same with one of its mechanisms removed. */
  enum Variant {
    WHOLE(geometry -> new ConflictProtocol(geometry, new SiteLists(4))),
    WITHOUT_DOWNGRADE(
        geometry ->
            new ConflictProtocol(geometry, new SiteLists()) {
              @Override
              void downgrade(CacheLine line) {}
            }),
    WITHOUT_SPILL(
        geometry ->
            new ConflictProtocol(geometry, new SiteLists()) {
              @Override
              void spill(DirectoryPage page, CacheLine line) {}
            });

    private final Function<CacheGeometry, ConflictProtocol> maker;

    Variant(Function<CacheGeometry, ConflictProtocol> maker) {
      this.maker = maker;
    }
  }

  /** One line of two bytes, as in the paper's Figure 3. */
  static final CacheGeometry ONE_LINE = new CacheGeometry(1, 1, 2);

  final FakeHost host = new FakeHost(0);
  final ReferenceConflicts reference = new ReferenceConflicts();
  final ConflictProtocol protocol;
  final ConflictExceptions scheme;
  final Driver driver;

  Rig(Variant variant, CacheGeometry geometry, int cores, Watcher... observers) {
    protocol = variant.maker.apply(geometry);
    scheme = new ConflictExceptions(protocol, false, host);
    Stream<Watcher> all = Stream.concat(Stream.of(scheme, reference), Stream.of(observers));
    driver = new Driver(cores, all.toArray(Watcher[]::new));
  }

  /** Pushes line 0 out of a cache of {@link #ONE_LINE}. */
  void evict(int core) {
    driver.access(core, 2 + 2L * core, 1 | AccessBits.UNCHECKED, 0);
  }

  /** A cache's state for line 0, then its local read, local write, remote read and write bits. */
  String line(int core) {
    CacheLine line = scheme.cache(core).find(0);
    return line == null
        ? "absent"
        : LineState.letter(line.state)
            + (" " + line.localRead + line.localWrite + " " + line.remoteRead + line.remoteWrite);
  }
}
