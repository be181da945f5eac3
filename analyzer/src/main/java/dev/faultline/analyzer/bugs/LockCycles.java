package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.result.Bug;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the cycles among nestings, and reports those that some schedule of the recorded paths
 * closes.
 */
final class LockCycles {
  private static final long MAX_WORK = 20_000_000;

  /** Short cycles are the likeliest, and the cheapest to find. */
  private static final List<Integer> LENGTHS = List.of(2, 3, 4, 1024);

  private final SyncLog log;
  private final List<Nesting> nestings;
  private final Clues clues;
  private final IdentityHashMap<Locks.Lock, IntArrayList> byHeldLock = new IdentityHashMap<>();
  private final LongHashSet reported = new LongHashSet();
  private final List<Nesting> chain = new ArrayList<>();
  private int shortest = 2;
  private int longest;
  private int first;
  private long work;

  LockCycles(SyncLog log, List<Nesting> nestings, Clues clues) {
    this.log = log;
    this.nestings = nestings;
    this.clues = clues;
    for (int number = 0; number < nestings.size(); number++) {
      for (Locks.Hold hold : nestings.get(number).held()) {
        byHeldLock.computeIfAbsent(hold.lock, lock -> new IntArrayList()).add(number);
      }
    }
  }

  /** Says whether it has tried them all. */
  boolean search() {
    for (int length : LENGTHS) {
      longest = length;
      for (first = 0; first < nestings.size(); first++) {
        extend(nestings.get(first));
      }
      shortest = length + 1;
    }
    return work < MAX_WORK;
  }

  /** Each cycle is tried from its first nesting at a place that has not been reported. */
  private void extend(Nesting last) {
    chain.add(last);
    if (chain.size() >= shortest && chain.get(0).blocks(last) && isWanted()) {
      tryCycle();
    }
    IntArrayList holders = chain.size() < longest ? byHeldLock.get(last.request().lock) : null;
    for (int i = 0; holders != null && i < holders.size() && isWanted(); i++) {
      Nesting next = nestings.get(holders.get(i));
      work += chain.size();
      if ((holders.get(i) > first || reported.contains(next.code))
          && next.blocks(last)
          && chain.stream().allMatch(next::goesWith)) {
        extend(next);
      }
    }
    chain.remove(chain.size() - 1);
  }

  private boolean isWanted() {
    return work < MAX_WORK && !reported.contains(chain.get(0).code);
  }

  private void tryCycle() {
    List<Nesting.Instance> witness = witness(false);
    witness =
        witness.isEmpty() && chain.stream().anyMatch(nesting -> !nesting.movable.isEmpty())
            ? witness(true)
            : witness;
    if (!witness.isEmpty()) {
      chain.forEach(nesting -> reported.add(nesting.code));
      Clue clue = clueOf(witness);
      clues.add("lock order", chain.get(0).code, () -> clue);
    }
  }

  /**
   * An instance of each nesting, such that no thread must pass its own; or none.
   *
   * @param moves whether those who can take their locks after all other threads have stopped
   */
  private List<Nesting.Instance> witness(boolean moves) {
    Closure closure = new Closure(log);
    List<List<Nesting.Instance>> choices = new ArrayList<>();
    for (Nesting nesting : chain) {
      boolean isMoved = moves && !nesting.movable.isEmpty();
      choices.add(isMoved ? nesting.movable : nesting.instances);
      if (isMoved) {
        nesting.held().forEach(closure::claim);
      }
    }
    int[] chosen = new int[chain.size()];
    int settled = 0;
    long settledWork = 0;
    for (int i = 0; settled < chosen.length; i = (i + 1) % chosen.length) {
      List<Nesting.Instance> own = choices.get(i);
      int thread = chain.get(i).request().thread;
      int before = chosen[i];
      closure.add(thread, own.get(before).point());
      while (chosen[i] < own.size() && own.get(chosen[i]).point() < closure.reach(thread)) {
        chosen[i]++;
      }
      if (chosen[i] == own.size()) {
        break;
      }
      settled = chosen[i] == before && closure.work == settledWork ? settled + 1 : 0;
      settledWork = closure.work;
    }
    work += closure.work;
    return settled < chosen.length
        ? List.of()
        : IntStream.range(0, chosen.length).mapToObj(i -> choices.get(i).get(chosen[i])).toList();
  }

  private static Clue clueOf(List<Nesting.Instance> cycle) {
    List<Clue.Subject> subjects = new ArrayList<>();
    List<Clue.Spot> spots = new ArrayList<>();
    List<String> clauses = new ArrayList<>();
    for (int i = 0; i < cycle.size(); i++) {
      Locks.Hold request = cycle.get(i).request();
      int before = (i + cycle.size() - 1) % cycle.size();
      Locks.Hold held =
          cycle.get(i).held().stream()
              .filter(cycle.get(before).request()::excludes)
              .findFirst()
              .orElseThrow();
      String inner = Clue.name(i);
      String outer = Clue.name(before);
      subjects.add(request.lock.subject);
      spots.add(new Clue.Spot("takes " + inner + " while it holds " + outer, request.moment));
      spots.add(new Clue.Spot("took " + outer, held.moment));
      clauses.add("thread " + request.thread + " takes " + inner + " after " + outer);
    }
    String how =
        cycle.size() > Clue.MAX_CLAUSES
            ? cycle.size() + " threads take their locks in a circle"
            : String.join(", and ", clauses);
    return new Clue(
        Bug.Kind.LOCK_ORDER,
        "Another schedule would deadlock: " + how + ".",
        Clue.ONE_ORDER,
        subjects,
        spots);
  }
}
