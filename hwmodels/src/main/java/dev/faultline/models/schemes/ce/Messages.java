package dev.faultline.models.schemes.ce;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;

/**
 * Counts the protocol's messages, and prices them. The paper gives no sizes: here a message has an
 * 8-byte header, which has room for single bits, and a bit vector is sent only when it is needed.
 *
 * <p>The columns of Table 5 count less, as the ratios within that table show: two vectors for each
 * reply or eviction with bits, and each end-of-region message once, whoever receives it.
 */
final class Messages {
  static final int HEADER_BYTES = 8;
  static final int ADDRESS_BYTES = 8;

  /** It makes a line of an end-of-region message 1.75 times a reply's bits, as in Table 5. */
  private static final int TAG_BYTES = 6;

  private static final MetricGroup GROUP = MetricGroup.table("Table 5: traffic overhead");

  // What plain MOESI sends too.
  long fetches;
  long upgrades;
  long forwards;
  long invalidations;
  long evictions;
  long writeBacks;

  // What conflict exceptions add. A probe asks a cache that plain MOESI would leave alone.
  long readRepliesWithBits;
  long readProbes;
  long acknowledgementsWithBits;
  long writeProbes;
  long endOfRegionDeliveries;
  long endOfRegionLinesDelivered;
  long spills;
  long invalidEvictions;
  long downgradeMisses;

  /** The size of a bit vector with a bit for each byte of a line. */
  static int vectorBytes(int lineBytes) {
    return (lineBytes + 7) / 8;
  }

  void restartCounts() {
    fetches = 0;
    upgrades = 0;
    forwards = 0;
    invalidations = 0;
    evictions = 0;
    writeBacks = 0;
    readRepliesWithBits = 0;
    readProbes = 0;
    acknowledgementsWithBits = 0;
    writeProbes = 0;
    endOfRegionDeliveries = 0;
    endOfRegionLinesDelivered = 0;
    spills = 0;
    invalidEvictions = 0;
    downgradeMisses = 0;
  }

  void measure(Measurements out, ProtocolStatistics events, int lineBytes) {
    Added added = new Added(out, measureBaseline(out, lineBytes));
    long vector = vectorBytes(lineBytes);
    long bits = 2 * vector;
    long roundTrip = 2 * HEADER_BYTES;
    added
        .traffic(
            "read_reply_bits",
            "Write bits in replies to read misses",
            readRepliesWithBits + readProbes,
            readRepliesWithBits * vector + readProbes * roundTrip)
        .column("Rd Reply", readRepliesWithBits * bits);
    added
        .traffic(
            "invalidation_ack_bits",
            "Read and write bits in replies to write misses",
            acknowledgementsWithBits + writeProbes,
            acknowledgementsWithBits * bits + writeProbes * roundTrip)
        .column("Inv Ack", acknowledgementsWithBits * bits);
    long hops = events.regionsWithMessage + endOfRegionDeliveries;
    long lines = events.endOfRegionLines + endOfRegionLinesDelivered;
    added
        .traffic(
            "end_of_region",
            "End-of-region messages",
            2 * hops,
            hops * roundTrip + lines * (ADDRESS_BYTES + bits))
        .column(
            "EOR Msgs",
            events.regionsWithMessage * HEADER_BYTES
                + events.endOfRegionLines * (TAG_BYTES + bits));
    added
        .traffic(
            "eviction_bits",
            "Local bits sent to memory with evicted lines",
            spills + invalidEvictions,
            spills * bits + invalidEvictions * roundTrip)
        .column("Evic.", spills * bits);
    long lookedUp = (events.localLookups + events.remoteEntriesFetched) * bits;
    added
        .traffic(
            "table_lookup_bits",
            "Bits that misses bring back from the global table",
            events.localLookups + events.remoteLookups,
            lookedUp)
        .column("Lookups (not in the paper)", lookedUp);
    added
        .traffic(
            "downgrade_misses",
            "Requests and grants for writes that would hit under plain MOESI",
            2 * downgradeMisses,
            downgradeMisses * roundTrip)
        .column("Downgrades (not in the paper)", downgradeMisses * roundTrip);
  }

  private long measureBaseline(Measurements out, int lineBytes) {
    return plain(out, "requests", "Misses and upgrades", fetches + upgrades, 0)
        + plain(out, "forwards", "Forwarded misses and invalidations", forwards + invalidations, 0)
        + plain(out, "data", "Lines sent to caches", fetches, fetches * lineBytes)
        + plain(
            out, "evictions", "Eviction notices and write-backs", evictions, writeBacks * lineBytes)
        + plain(
            out,
            "acknowledgements",
            "Replies to upgrades, invalidations and evictions",
            upgrades + invalidations + evictions,
            0);
  }

  private static long plain(
      Measurements out, String name, String meaning, long messages, long payload) {
    long bytes = messages * HEADER_BYTES + payload;
    out.traffic(new Traffic(name, meaning, messages, bytes, bytes, 0));
    return bytes;
  }

  /** Reports a class that plain MOESI lacks: in full as traffic, and as a column of Table 5. */
  private record Added(Measurements out, long baseline) {
    interface Column {
      void column(String label, long bytes);
    }

    Column traffic(String name, String meaning, long messages, long bytes) {
      out.traffic(Traffic.of(name, meaning, messages, bytes, 0, baseline));
      return (label, counted) ->
          out.metric(
              GROUP,
              name + "_overhead",
              label,
              Quantity.per(1e6, (double) counted, (double) baseline),
              "B/MB",
              meaning + ", in bytes for each million bytes of plain MOESI traffic");
    }
  }
}
