package dev.faultline.models.machine.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** A random tester: three caches pass versions of one line around as a protocol's table says. */
class ProtocolTest {
  private final byte[] states = new byte[3];
  private final int[] versions = new int[3];
  private int memory;
  private int latest;

  @Test
  void msiIsCoherent() {
    assertThat(statesReached(Protocol.MSI)).containsExactly('I', 'M', 'S');
  }

  @Test
  void mesiIsCoherent() {
    assertThat(statesReached(Protocol.MESI)).containsExactly('E', 'I', 'M', 'S');
  }

  @Test
  void moesiIsCoherent() {
    assertThat(statesReached(Protocol.MOESI)).containsExactly('E', 'I', 'M', 'O', 'S');
  }

  private Set<Character> statesReached(Protocol protocol) {
    Set<Character> reached = new TreeSet<>();
    Random random = new Random(1);
    for (int step = 0; step < 10_000; step++) {
      int cache = random.nextInt(3);
      boolean alone = states[(cache + 1) % 3] + states[(cache + 2) % 3] == LineState.INVALID;
      CoherenceEvent load = alone ? CoherenceEvent.LOAD_ALONE : CoherenceEvent.LOAD;
      CoherenceEvent[] events = {load, CoherenceEvent.STORE, CoherenceEvent.EVICT};
      perform(protocol, cache, events[random.nextInt(3)]);
      for (int other = 0; other < 3; other++) {
        reached.add(LineState.letter(states[other]));
        if (states[other] != LineState.INVALID) {
          assertThat(versions[other]).isEqualTo(latest);
        }
      }
    }
    return reached;
  }

  private void perform(Protocol protocol, int cache, CoherenceEvent event) {
    boolean fetches = protocol.does(states[cache], event, Protocol.FETCH);
    boolean invalidates = protocol.does(states[cache], event, Protocol.INVALIDATE_OTHERS);
    if (fetches) {
      versions[cache] = memory;
    }
    CoherenceEvent seen = invalidates ? CoherenceEvent.OTHER_STORE : CoherenceEvent.OTHER_LOAD;
    for (int other = 0; other < 3; other++) {
      if (other != cache && (fetches || invalidates)) {
        if (protocol.does(states[other], seen, Protocol.SUPPLY)) {
          versions[cache] = versions[other];
        }
        move(protocol, other, seen);
      }
    }
    move(protocol, cache, event);
    if (event == CoherenceEvent.STORE) {
      assertThat(versions[cache]).isEqualTo(latest);
      versions[cache] = ++latest;
    }
  }

  private void move(Protocol protocol, int cache, CoherenceEvent event) {
    if (protocol.does(states[cache], event, Protocol.WRITE_BACK)) {
      memory = versions[cache];
    }
    states[cache] = protocol.next(states[cache], event);
  }
}
