package dev.faultline.models.schemes.arc;

import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.testing.LruLists;
import dev.faultline.models.testing.Raised;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The slow twin of {@link Arc}, for data accesses, 64-byte lines, 16 lines of L1, 32 of L2, and a
 * shared cache that never fills. It keeps values, as hardware does: a byte's value is the list of
 * writes to it that were published. It self-invalidates at once.
 */
final class PlainArc {
  private record Access(int thread, long site) {}

  private static final class Line {
    final TreeMap<Integer, Access> reads = new TreeMap<>();
    final TreeMap<Integer, Access> writes = new TreeMap<>();

    /** How much of the line's log of published writes it has seen. */
    int seen;

    int version;
    boolean doubtful;
    boolean rivalled;
    boolean deferred;

    boolean hasBits() {
      return !reads.isEmpty() || !writes.isEmpty();
    }
  }

  private static final class Core {
    final LruLists l1 = new LruLists(16, 2);
    final LruLists l2 = new LruLists(32, 2);
    final Map<Long, Line> lines = new TreeMap<>();
    final Set<Integer> signature = new HashSet<>();
    final Map<Long, Line> published = new HashMap<>();
    boolean inRegion;
    int id;
  }

  private record Publication(int core, Map<Integer, Access> writes) {}

  final List<Raised> raised = new ArrayList<>();
  long bytes;

  private final List<Core> cores = new ArrayList<>();
  private final Map<Long, List<Publication>> logs = new HashMap<>();
  private final int signatureBits;
  private final boolean defers;
  private long cycles;

  PlainArc(int coreCount, int signatureBits, boolean defers) {
    this.signatureBits = signatureBits;
    this.defers = defers;
    for (int id = 0; id < coreCount; id++) {
      cores.add(new Core());
      cores.get(id).id = id;
    }
  }

  long access(int thread, long address, int size, boolean write, long site) {
    Core core = cores.get(thread);
    long number = address / 64;
    cycles = 0;
    if (!core.inRegion && !core.signature.isEmpty()) {
      bytes += 2 + signatureBits / 8;
      selfInvalidate(core);
    }
    core.inRegion = true;
    Line line = find(core, number);
    if (!core.l1.has(number)) {
      core.l2.use(number);
      leaveL1(core, core.l1.victim(number));
    }
    core.l1.use(number);
    for (int at = (int) address % 64; at < address % 64 + size; at++) {
      if (write || !line.writes.containsKey(at)) {
        (write ? line.writes : line.reads).putIfAbsent(at, new Access(thread, site));
      }
    }
    return cycles;
  }

  private Line find(Core core, long number) {
    Line line = core.lines.get(number);
    if (line != null && !line.doubtful) {
      cycles += core.l1.has(number) ? 2 : 11;
      return line;
    }
    if (line != null && line.version == logs.get(number).size()) {
      bytes += 12 + 8;
      cycles += 36;
      line.doubtful = false;
    } else {
      bytes += 8 + 70 + (line == null ? 0 : 4) + (logs.containsKey(number) ? 0 : 8 + 70);
      drop(core, number);
      Long victim = core.l2.victim(number);
      if (victim != null) {
        evict(core, victim);
      }
      cycles += logs.putIfAbsent(number, new ArrayList<>()) == null ? 121 : 36;
      recall(core, number);
      line = new Line();
      line.version = logs.get(number).size();
      line.seen = line.version;
      core.lines.put(number, line);
    }
    if (isBeingWritten(core, number)) {
      core.signature.addAll(hashes(number));
    }
    return line;
  }

  private void leaveL1(Core core, @Nullable Long number) {
    Line line = number == null ? null : core.lines.get(number);
    if (line != null && line.reads.keySet().stream().anyMatch(line.writes::containsKey)) {
      recall(core, number);
      validate(core, number);
      line.reads.forEach(publishedBy(core, number).reads::putIfAbsent);
      line.reads.clear();
      bytes += 16;
    }
  }

  private void evict(Core core, long number) {
    if (core.lines.get(number).hasBits() || core.lines.get(number).deferred) {
      recall(core, number);
      commitEarly(core, number);
    }
    drop(core, number);
  }

  private void recall(Core asking, long number) {
    for (Core core : cores) {
      if (core != asking && core.lines.containsKey(number) && core.lines.get(number).deferred) {
        bytes += 8;
        cycles += 35;
        commitEarly(core, number);
      }
    }
  }

  private void commitEarly(Core core, long number) {
    Line line = core.lines.get(number);
    if (!line.reads.isEmpty()) {
      validate(core, number);
      bytes += 8;
    }
    if (!line.writes.isEmpty()) {
      checkWrites(core, number);
      publish(core, number);
      bytes += 8;
    }
    bytes += 2 + (line.hasBits() ? 6 : 0) + (line.deferred ? 64 : line.writes.size());
    line.reads.forEach(publishedBy(core, number).reads::putIfAbsent);
    line.writes.forEach(publishedBy(core, number).writes::putIfAbsent);
    line.reads.clear();
    line.writes.clear();
    line.deferred = false;
  }

  long endRegion(int thread) {
    Core core = cores.get(thread);
    cycles = 0;
    if (core.inRegion) {
      List<Long> written = linesOf(core, line -> !line.writes.isEmpty());
      for (long number : written) {
        recall(core, number);
        checkWrites(core, number);
      }
      stream(14 * written.size());
      validateReads(core);
      postCommit(core, written);
      selfInvalidate(core);
      core.published.clear();
      core.inRegion = false;
    }
    return cycles;
  }

  private void validateReads(Core core) {
    List<Long> read = linesOf(core, line -> !line.reads.isEmpty());
    read.removeIf(number -> !core.signature.containsAll(hashes(number)));
    int passes = 1;
    for (long number : read) {
      Line line = core.lines.get(number);
      recall(core, number);
      boolean current = validate(core, number);
      line.doubtful = isBeingWritten(core, number);
      bytes += current && line.doubtful ? 8 + 10 : 0;
      passes = current ? passes : 2;
      line.rivalled = !current && !line.writes.isEmpty();
      line.version = logs.get(number).size();
      line.seen = line.version;
    }
    for (int batch = 0; batch < passes * ((read.size() + 3) / 4); batch++) {
      stream(39);
    }
    bytes += (read.isEmpty() ? 1 : 2) * (2 + signatureBits / 8);
  }

  private void postCommit(Core core, List<Long> written) {
    int tags = 0;
    int dirty = 0;
    for (long number : written) {
      Line line = core.lines.get(number);
      boolean current = line.version == logs.get(number).size() && !line.rivalled;
      publish(core, number);
      tags += line.reads.keySet().stream().anyMatch(line.writes::containsKey) ? 6 : 0;
      line.doubtful |= isBeingWritten(core, number);
      line.deferred = current && defers;
      dirty += line.deferred ? 0 : line.writes.size();
      bytes += line.deferred ? 0 : 2;
      if (!current) {
        drop(core, number);
      }
    }
    stream(tags);
    stream(dirty);
  }

  private void selfInvalidate(Core core) {
    core.lines.forEach(
        (number, line) -> {
          line.doubtful |= !line.hasBits() && core.signature.containsAll(hashes(number));
          line.reads.clear();
          line.writes.clear();
        });
    core.signature.clear();
  }

  /** Tells whether the version is current. */
  private boolean validate(Core core, long number) {
    Line line = core.lines.get(number);
    List<Publication> log = logs.get(number);
    Map<Integer, Access> changed = new HashMap<>();
    log.subList(line.seen, log.size()).stream()
        .filter(publication -> publication.core != core.id)
        .forEach(publication -> publication.writes.forEach(changed::putIfAbsent));
    boolean found = raise(ExceptionKind.RAW, number, line.reads, changed);
    for (Line other : publishedByOthers(core, number)) {
      found = found || raise(ExceptionKind.RAW, number, line.reads, other.writes);
    }
    bytes += line.version == log.size() ? 0 : 8 + line.reads.size();
    return line.version == log.size();
  }

  private void checkWrites(Core core, long number) {
    TreeMap<Integer, Access> writes = core.lines.get(number).writes;
    boolean found = false;
    for (Line other : publishedByOthers(core, number)) {
      found = found || raise(ExceptionKind.WAW, number, writes, other.writes);
      found = found || raise(ExceptionKind.WAR, number, writes, other.reads);
    }
  }

  private void publish(Core core, long number) {
    Line line = core.lines.get(number);
    line.version += line.version == logs.get(number).size() ? 1 : 0;
    logs.get(number).add(new Publication(core.id, Map.copyOf(line.writes)));
    cores.stream().filter(c -> c != core).forEach(c -> c.signature.addAll(hashes(number)));
  }

  private boolean raise(
      ExceptionKind kind, long number, TreeMap<Integer, Access> own, Map<Integer, Access> others) {
    List<Integer> both = own.keySet().stream().filter(others::containsKey).toList();
    if (!both.isEmpty()) {
      Access mine = own.get(both.get(0));
      Access theirs = others.get(both.get(0));
      long address = 64 * number + both.get(0);
      raised.add(
          new Raised(
              kind, address, both.size(), mine.thread, mine.site, theirs.thread, theirs.site));
    }
    return !both.isEmpty();
  }

  private boolean isBeingWritten(Core core, long number) {
    return publishedByOthers(core, number).stream().anyMatch(other -> !other.writes.isEmpty());
  }

  private List<Line> publishedByOthers(Core core, long number) {
    return cores.stream().filter(c -> c != core).map(c -> publishedBy(c, number)).toList();
  }

  private static Line publishedBy(Core core, long number) {
    return core.published.computeIfAbsent(number, unused -> new Line());
  }

  private static List<Long> linesOf(Core core, Predicate<Line> wanted) {
    List<Long> numbers = new ArrayList<>(core.lines.keySet());
    numbers.removeIf(number -> !wanted.test(core.lines.get(number)));
    return numbers;
  }

  private static void drop(Core core, long number) {
    core.lines.remove(number);
    core.l1.remove(number);
    core.l2.remove(number);
  }

  private List<Integer> hashes(long number) {
    return List.of(
        WriteSignature.position(number, false, signatureBits),
        WriteSignature.position(number, true, signatureBits));
  }

  private void stream(int size) {
    bytes += size;
    cycles += (size + 66) / 67;
  }
}
