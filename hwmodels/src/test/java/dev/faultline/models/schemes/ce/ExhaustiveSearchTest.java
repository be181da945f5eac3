package dev.faultline.models.schemes.ce;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.schemes.ce.Rig.Variant;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Checks Table 3's invariants after every sequence of operations by three caches on one line of two
 * bytes, up to the first exception. Sequences that lead to the same state are followed once, and
 * the search ends when no new state appears, so it covers every length.
 */
@Tag("thorough")
class ExhaustiveSearchTest {
  private static final int CACHES = 3;

  private enum Action {
    READ,
    WRITE,
    SINGLETON_READ,
    SINGLETON_WRITE,
    EVICT,
    END_REGION
  }

  private record Operation(int cache, Action action, int address) {}

  private final Set<String> states = new HashSet<>();

  @Test
  void theInvariantsHold() {
    assertThat(counterexample(Variant.WHOLE)).isEmpty();
    assertThat(states).hasSizeGreaterThan(60_000);
  }

  @Test
  void theyFailWithoutTheDowngrade() {
    assertThat(counterexample(Variant.WITHOUT_DOWNGRADE).orElseThrow()).contains("invariant 3");
  }

  @Test
  void theyFailWithoutTheSpill() {
    assertThat(counterexample(Variant.WITHOUT_SPILL).orElseThrow()).contains("invariant 1");
  }

  private Optional<String> counterexample(Variant variant) {
    List<List<Operation>> frontier = List.of(List.of());
    while (!frontier.isEmpty()) {
      List<List<Operation>> next = new ArrayList<>();
      for (List<Operation> path : frontier) {
        for (Operation operation : operations()) {
          List<Operation> longer = new ArrayList<>(path);
          longer.add(operation);
          Rig rig = play(variant, longer);
          Optional<String> fault = fault(rig);
          if (fault.isPresent()) {
            return Optional.of(fault.get() + " after " + longer);
          }
          if (rig.host.raised.isEmpty() && states.add(state(rig))) {
            next.add(longer);
          }
        }
      }
      frontier = next;
    }

    return Optional.empty();
  }

  private static List<Operation> operations() {
    List<Operation> all = new ArrayList<>();
    for (int cache = 0; cache < CACHES; cache++) {
      for (Action action : Action.values()) {
        all.add(new Operation(cache, action, 0));
        if (action != Action.EVICT && action != Action.END_REGION) {
          all.add(new Operation(cache, action, 1));
        }
      }
    }
    return all;
  }

  private static Rig play(Variant variant, List<Operation> path) {
    Rig rig = new Rig(variant, Rig.ONE_LINE, CACHES);
    int atomic = 1 | AccessBits.ATOMIC;
    for (Operation step : path) {
      switch (step.action) {
        case READ -> rig.driver.read(step.cache, step.address, 1, 0);
        case WRITE -> rig.driver.write(step.cache, step.address, 1, 0);
        case SINGLETON_READ -> rig.driver.access(step.cache, step.address, atomic, 0);
        case SINGLETON_WRITE ->
            rig.driver.access(step.cache, step.address, atomic | AccessBits.WRITE, 0);
        case EVICT -> rig.evict(step.cache);
        case END_REGION -> rig.driver.endRegion(step.cache);
      }
    }
    return rig;
  }

  private static Optional<String> fault(Rig rig) {
    if (rig.host.raised.size() != rig.reference.exceptions.size()) {
      return Optional.of("a wrong verdict");
    }
    for (int cache = 0; cache < CACHES && rig.host.raised.isEmpty(); cache++) {
      int broken = brokenInvariant(rig, cache);
      if (broken != 0) {
        return Optional.of("cache " + cache + " breaks invariant " + broken);
      }
    }
    return Optional.empty();
  }

  /** An invalid line hears of no new writes, so it is held to the "only if" half of invariant 5. */
  private static int brokenInvariant(Rig rig, int cache) {
    CacheLine line = rig.scheme.cache(cache).find(0);
    if ((line == null ? saved(rig, cache, false) : line.localRead) != used(rig, cache, false)) {
      return 1;
    }
    if ((line == null ? saved(rig, cache, true) : line.localWrite) != used(rig, cache, true)) {
      return 2;
    }
    if (line == null) {
      return 0;
    }
    long read = used(rig, (cache + 1) % CACHES, false) | used(rig, (cache + 2) % CACHES, false);
    long written = used(rig, (cache + 1) % CACHES, true) | used(rig, (cache + 2) % CACHES, true);
    if (LineState.isWritable(line.state) && line.remoteRead != read) {
      return 3;
    }
    if ((line.remoteRead & ~read) != 0) {
      return 4;
    }
    return (line.isValid() ? line.remoteWrite ^ written : line.remoteWrite & ~written) == 0 ? 0 : 5;
  }

  private static long used(Rig rig, int thread, boolean write) {
    return (rig.reference.uses(thread, 0, write) ? 1 : 0)
        | (rig.reference.uses(thread, 1, write) ? 2 : 0);
  }

  private static long saved(Rig rig, int cache, boolean write) {
    ActiveRegion region = rig.scheme.cache(cache).region;
    SavedBits saved = region == null ? null : rig.protocol.table.find(region, 0);
    return saved == null ? 0 : saved.bits(0, write);
  }

  /** Everything that the protocol can tell, with the caches named by their place as holders. */
  private static String state(Rig rig) {
    DirectoryPage page = rig.protocol.pageOf(0);
    List<String> holders = new ArrayList<>();
    List<String> others = new ArrayList<>();
    for (CacheLine line = page.firstHolder(0); line != null; line = line.nextHolder) {
      line.cache.completeLogs(line);
      int cache = line.cache.region().thread;
      holders.add(
          rig.line(cache) + line.downgraded + line.supplied + line.unsaved + entry(rig, cache));
    }
    for (int cache = 0; cache < CACHES; cache++) {
      if (rig.scheme.cache(cache).find(0) == null) {
        others.add(entry(rig, cache));
      }
    }
    others.sort(null);
    return holders + " " + others + page.readInMemory + page.writtenInMemory;
  }

  private static String entry(Rig rig, int cache) {
    ActiveRegion region = rig.scheme.cache(cache).region;
    SavedBits saved = region == null ? null : rig.protocol.table.find(region, 0);
    return saved == null
        ? "-"
        : saved.bits(0, false) + "," + saved.bits(0, true) + "," + saved.suppliedLines;
  }
}
