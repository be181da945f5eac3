package dev.faultline.models.schemes.drfx;

import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MessageClass;
import dev.faultline.models.machine.hierarchy.Requests;
import dev.faultline.models.settings.Settings;

/**
 * Sends the messages of conflict checks, and gives their latencies in ticks. On its own machine
 * those are of the hierarchical switch in the paper's section 5.1. On a shared one, a message takes
 * half of a remote round trip. Either way it queues with all other traffic.
 */
final class Network {
  private static final int FAN_OUT = 4;
  private static final int LINK_BYTES = 64;
  private static final int ISSUE_CYCLES = 2;
  private static final int HEADER = Hierarchy.HEADER_BYTES;

  /** For the signature buffer, or for one access to the region buffer's banks. */
  private static final int LOOK_UP_CYCLES = 2;

  private static final int BANKS = 8;

  private final Settings settings;
  private final boolean isShared;
  private final Machine machine;
  private final Requests requests;
  private final MessageClass signatures;
  private final MessageClass acks;
  private final MessageClass nacks;
  private final MessageClass addressSets;
  private int levels = 1;
  private int emptyAnswers;

  Network(Hierarchy hierarchy, Settings settings) {
    this.settings = settings;
    isShared = CommonMachine.isShared(settings);
    machine = hierarchy.machine();
    requests = hierarchy.requests();
    signatures = hierarchy.newMessageClass("signature", "Broadcast signatures");
    acks = hierarchy.newMessageClass("check-ack", "Answers that find no conflict");
    nacks = hierarchy.newMessageClass("check-nack", "Requests for an address set");
    addressSets = hierarchy.newMessageClass("address-set", "Whole address sets");
  }

  void connect(int cores) {
    while (Math.pow(FAN_OUT, levels) < cores) {
      levels++;
    }
    emptyAnswers = machine.emptyAnswers(CommonMachine.cores(settings, cores));
  }

  /** Broadcasts encoded signatures at a time, and gives the time until they arrive. */
  long broadcastSignatures(long tick, int bytes) {
    return broadcast(tick, signatures, bytes);
  }

  long broadcastAddresses(long tick, int accesses) {
    return broadcast(tick, addressSets, accesses * DrfxDesign.SENT_ACCESS_BYTES);
  }

  /** From the arrival of signatures to that of the answer. */
  long answerSignatures() {
    return Core.ticks(LOOK_UP_CYCLES) + latency(0);
  }

  /** From the arrival of an address set to that of the answer. */
  long answerAddresses(int accesses) {
    return Core.ticks((long) LOOK_UP_CYCLES * ((accesses + BANKS - 1) / BANKS)) + latency(0);
  }

  /**
   * One message carries the address set to every core that sent a NACK, and each answers again.
   * Gives the time that this adds to a check.
   */
  long recheck(long tick, int accesses, int nackingCores) {
    int bytes = accesses * DrfxDesign.SENT_ACCESS_BYTES;
    nacks.send(nackingCores, HEADER);
    addressSets.send(HEADER + bytes);
    // Where every core acknowledges, the broadcast has counted these answers.
    acks.send(emptyAnswers == 0 ? nackingCores : 0, HEADER);
    return queue(tick) + latency(bytes) + answerAddresses(accesses);
  }

  private long broadcast(long tick, MessageClass kind, int payloadBytes) {
    kind.send(HEADER + payloadBytes);
    acks.send(emptyAnswers, HEADER);
    return queue(tick) + latency(payloadBytes);
  }

  private long queue(long tick) {
    return Core.ticks(requests.send(Core.cycles(tick)));
  }

  /** On the switch, a message with this much after its header goes up to the root and down. */
  private long latency(int payloadBytes) {
    if (isShared) {
      return Core.ticks(machine.remoteLatency()) / 2;
    }
    int moreFlits = (HEADER + payloadBytes - 1) / LINK_BYTES;
    return Core.ticks(ISSUE_CYCLES + 2L * levels + moreFlits);
  }
}
