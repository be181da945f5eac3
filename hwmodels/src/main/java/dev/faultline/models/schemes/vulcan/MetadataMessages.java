package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MessageClass;
import dev.faultline.models.machine.hierarchy.Requests;
import org.jspecify.annotations.Nullable;

/** What Vulcan adds to the interconnect's traffic (section 7.6). */
final class MetadataMessages {
  static final String ON_TRANSACTIONS = "Metadata on coherence transactions";
  static final String ALONE = "Metadata bus accesses";

  /** An SN in the request, and an SN and a performed point in the response. */
  private static final int METADATA_BYTES = 3 * VulcanDesign.SEQUENCE_BYTES;

  final MessageClass piggybacked;
  final MessageClass extra;

  /** Null where the cores snoop, and so see every request anyway. */
  private final @Nullable MessageClass snoops;

  private final Machine machine;
  private final Requests requests;
  private int emptyAnswers;

  MetadataMessages(Hierarchy hierarchy) {
    machine = hierarchy.machine();
    requests = hierarchy.requests();
    piggybacked = hierarchy.newMessageClass("piggybacked", ON_TRANSACTIONS);
    extra = hierarchy.newMessageClass("extra", ALONE);
    snoops =
        machine.hasDirectory()
            ? hierarchy.newMessageClass(
                "snoop", "Broadcasts that a directory would spare, and all cores' answers")
            : null;
  }

  void connect(int cores) {
    emptyAnswers = machine.emptyAnswers(cores);
  }

  /** Adds to the transactions in hand. Every core's filter must see each of them. */
  void piggyback() {
    int transactions = requests.transactions();
    piggybacked.send(transactions, METADATA_BYTES);
    if (snoops != null) {
      snoops.send(transactions * (1L + emptyAnswers), Hierarchy.HEADER_BYTES);
    }
  }

  void sendAlone() {
    extra.send(Hierarchy.HEADER_BYTES + METADATA_BYTES);
    requests.addExchange();
    if (snoops != null) {
      snoops.send(emptyAnswers, Hierarchy.HEADER_BYTES);
    }
  }

  long snoopBytes() {
    return snoops == null ? 0 : snoops.bytes();
  }
}
