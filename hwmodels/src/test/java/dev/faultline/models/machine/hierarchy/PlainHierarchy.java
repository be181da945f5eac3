package dev.faultline.models.machine.hierarchy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The slow twin of {@link Hierarchy}: lists in order of use, and the protocols spelt out. */
final class PlainHierarchy {
  private final Machine machine;
  private final List<Core> cores = new ArrayList<>();
  private final Lru shared;

  PlainHierarchy(Machine machine, int coreCount) {
    this.machine = machine;
    shared = new Lru(machine.shared());
    for (int n = 0; n < coreCount; n++) {
      cores.add(new Core(new Lru(machine.l1()), new Lru(machine.l2()), new HashMap<>()));
    }
  }

  char state(int core, long line) {
    return cores.get(core).state(line);
  }

  int access(int number, long line, boolean write) {
    Core core = cores.get(number);
    char state = core.state(line);
    boolean inL1 = core.l1.has(line);
    int latency = inL1 ? core.l1.latency() : core.l2.latency();
    if (!inL1 && core.l2.has(line)) {
      core.l2.use(line);
    }
    if (state == 'I' || (write && (state == 'S' || state == 'O'))) {
      latency = request(core, line, write);
    }
    if (write) {
      core.states.put(line, 'M');
    }
    Long victim = core.l1.use(line);
    if (victim != null && !core.l2.has(victim)) {
      leave(core, core.l2.use(victim));
    }
    if (state == 'I') {
      leave(core, core.l2.use(line));
    }
    return latency;
  }

  private int request(Core core, long line, boolean write) {
    List<Core> others = cores.stream().filter(c -> c != core && c.state(line) != 'I').toList();
    boolean upgrade = core.state(line) != 'I';
    boolean remote = upgrade || others.stream().anyMatch(c -> c.state(line) != 'S');
    for (Core other : others) {
      boolean dirty = other.state(line) == 'M' || other.state(line) == 'O';
      if (write) {
        other.states.remove(line);
        other.l1.set(line).remove(line);
        other.l2.set(line).remove(line);
      } else if (dirty && machine.protocol() == Coherence.MOESI) {
        other.states.put(line, 'O');
      } else {
        other.states.put(line, 'S');
        if (dirty) {
          shared.use(line);
        }
      }
    }
    core.states.put(line, others.isEmpty() && machine.protocol() != Coherence.MSI ? 'E' : 'S');
    if (remote) {
      int lookUp = upgrade ? core.l1.latency() : shared.latency();
      return machine.remoteLatency() + (machine.hasDirectory() ? lookUp : 0);
    }
    int latency = shared.has(line) ? shared.latency() : machine.memoryLatency();
    shared.use(line);
    int invalidating = write && !others.isEmpty() ? machine.remoteLatency() : 0;
    return machine.hasDirectory() ? latency + invalidating : Math.max(latency, invalidating);
  }

  private void leave(Core core, @Nullable Long line) {
    if (line != null && !core.l1.has(line)) {
      char state = core.states.remove(line);
      if (state == 'M' || state == 'O') {
        shared.use(line);
      }
    }
  }

  private record Core(Lru l1, Lru l2, Map<Long, Character> states) {
    char state(long line) {
      return states.getOrDefault(line, 'I');
    }
  }

  /** An absent level has no ways, so every line falls straight through it. */
  private final class Lru {
    private final Level level;
    private final Map<Long, List<Long>> sets = new HashMap<>();

    Lru(@Nullable Level level) {
      this.level = level == null ? new Level(0, 0, 0) : level;
    }

    int latency() {
      return level.latency();
    }

    List<Long> set(long line) {
      int lines = level.kilobytes() * 1024 / machine.lineBytes();
      long index = lines == 0 ? 0 : line % (lines / level.ways());
      return sets.computeIfAbsent(index, unused -> new ArrayList<>());
    }

    boolean has(long line) {
      return set(line).contains(line);
    }

    /** Gives the line that it pushes out. */
    @Nullable Long use(long line) {
      List<Long> set = set(line);
      set.remove(line);
      set.add(line);
      return set.size() > level.ways() ? set.remove(0) : null;
    }
  }
}
