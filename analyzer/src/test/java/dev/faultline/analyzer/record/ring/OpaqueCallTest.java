package dev.faultline.analyzer.record.ring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OpaqueCallTest {
  private final OpaqueCall call = new OpaqueCall();
  private final List<String> stored = new ArrayList<>();

  private void event(EventType type, long first, long second) {
    if (!call.hides(type, first, second, 0, 0, late -> stored.add("CALL " + late[1]))) {
      stored.add(type + " " + second);
    }
  }

  private void enter(Hook hook, int label) {
    event(EventType.CALL, hook.code(), label);
  }

  @Test
  void innerCallsAreLeftOutAtAnyDepthAndAcrossTurns() {
    enter(Hook.FREE, 1);
    enter(Hook.FREE, 2);
    enter(Hook.FREE, 3);
    event(EventType.SLICE, 0, 0);
    assertThat(call.isOpen()).isTrue();
    event(EventType.RETURN, 0, 3);
    event(EventType.RETURN, 0, 2);
    event(EventType.RETURN, 0, 1);
    assertThat(stored).containsExactly("CALL 1", "SLICE 0", "RETURN 1");
    assertThat(call.isOpen()).isFalse();
  }

  @Test
  void anyOtherEventNeedsTheCallsAroundIt() {
    enter(Hook.ALLOCATE, 1);
    enter(Hook.LOCK, 2);
    event(EventType.RETURN, 0, 2);
    enter(Hook.ALLOCATE, 3);
    event(EventType.MAP, 0, 0);
    assertThat(call.isOpen()).isFalse();
    event(EventType.RETURN, 0, 3);
    event(EventType.RETURN, 0, 1);
    assertThat(stored).containsExactly("CALL 1", "CALL 3", "MAP 0", "RETURN 3", "RETURN 1");
  }

  @Test
  void aCallThatMayCallTheProgramBackHidesNothing() {
    enter(Hook.ONCE, 1);
    enter(Hook.LOCK, 2);
    event(EventType.RETURN, 0, 2);
    assertThat(stored).containsExactly("CALL 1", "CALL 2", "RETURN 2");
  }
}
