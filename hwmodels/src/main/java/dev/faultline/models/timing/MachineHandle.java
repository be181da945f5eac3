package dev.faultline.models.timing;

import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.hierarchy.CoherenceListener;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.LineSource;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MessageClass;
import dev.faultline.models.machine.hierarchy.Transaction;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.List;

/** The hierarchy as a {@link TimedMachine}. It gathers what a model charges. */
final class MachineHandle implements TimedMachine, CoherenceListener {
  final CoreDesign design;
  final Hierarchy hierarchy;
  int coresInUse;

  private final Settings settings;
  private final Machine machine;
  private final List<Listener> listeners = new ArrayList<>();
  private Source source = Source.L1;
  private int charged;

  MachineHandle(Settings settings) {
    this.settings = settings;
    design = CommonMachine.design(settings);
    machine = design.machine();
    hierarchy = new Hierarchy(machine, this);
  }

  /** Takes an access through the caches, notes its source, and gives its latency. */
  int lookUp(Core core, AccessBatch batch, int i) {
    long missesBefore = core.caches.l1Misses();
    source = Source.L1;
    int latency = core.lookUp(batch, i);
    if (source == Source.L1 && core.caches.l1Misses() != missesBefore) {
      source = Source.L2;
    }
    return latency;
  }

  /** The cycles that the model has charged since the last call. */
  int takeCharged() {
    int cycles = charged;
    charged = 0;
    return cycles;
  }

  @Override
  public int lineBytes() {
    return machine.lineBytes();
  }

  @Override
  public int privateLines() {
    return machine.privateLines();
  }

  @Override
  public int remoteLatency() {
    return machine.remoteLatency();
  }

  @Override
  public int memoryLatency() {
    return machine.memoryLatency();
  }

  @Override
  public Source source() {
    return source;
  }

  @Override
  public void listen(Listener listener) {
    listeners.add(listener);
  }

  @Override
  public Messages messages(String name, String meaning) {
    MessageClass row = hierarchy.newMessageClass(name, meaning);
    return new Messages() {
      @Override
      public void send(int payloadBytes) {
        row.send((long) Hierarchy.HEADER_BYTES + notNegative(payloadBytes, "bytes"));
      }

      @Override
      public void broadcast(int payloadBytes) {
        send(payloadBytes);
        row.send(
            machine.emptyAnswers(CommonMachine.cores(settings, coresInUse)),
            Hierarchy.HEADER_BYTES);
      }
    };
  }

  @Override
  public void charge(int cycles) {
    charged = Math.addExact(charged, notNegative(cycles, "cycles"));
  }

  @Override
  public void fetched(int core, long line, LineSource from) {
    Source found =
        switch (from) {
          case SHARED_CACHE -> Source.SHARED_CACHE;
          case OTHER_CORE -> Source.OTHER_CORE;
          case MEMORY -> Source.MEMORY;
        };
    source = found.compareTo(source) > 0 ? found : source;
  }

  @Override
  public void transaction(int core, long line, Transaction kind) {
    Message message =
        switch (kind) {
          case READ -> Message.READ;
          case READ_EXCLUSIVE -> Message.READ_EXCLUSIVE;
          case UPGRADE -> Message.UPGRADE;
        };
    tell(message, core, line);
  }

  @Override
  public void downgraded(int core, long line) {
    tell(Message.DOWNGRADE, core, line);
  }

  @Override
  public void invalidated(int core, long line) {
    tell(Message.INVALIDATION, core, line);
  }

  @Override
  public void evicted(int core, long line, boolean dirty) {
    tell(dirty ? Message.WRITE_BACK : Message.EVICTION, core, line);
  }

  private void tell(Message message, int core, long line) {
    for (int i = 0; i < listeners.size(); i++) {
      listeners.get(i).sent(message, core, line << machine.lineShift());
    }
  }

  private static int notNegative(int amount, String unit) {
    if (amount < 0) {
      throw new IllegalArgumentException(
          "a cost cannot be " + amount + " " + unit + "; give 0 or more");
    }
    return amount;
  }
}
