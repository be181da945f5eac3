package dev.faultline.models.schemes.ce;

import dev.faultline.models.Measurements;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;

/**
 * Counts the protocol's messages, and prices them. The paper gives no sizes: here a message has an
 * 8-byte header, which has room for single bits, and a bit vector is sent only when it is needed.
 */
final class Messages {
  static final int HEADER_BYTES = 8;
  static final int ADDRESS_BYTES = 8;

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

  void measure(Measurements out, ProtocolStatistics events, int lineBytes) {
    long baseline = measureBaseline(out, lineBytes);
    int vector = vectorBytes(lineBytes);
    Added added = new Added(out, baseline);
    added.add(
        "read_reply_bits",
        "Rd Reply",
        "Write bits in replies to read misses",
        readRepliesWithBits + readProbes,
        readRepliesWithBits * vector + readProbes * 2 * HEADER_BYTES);
    added.add(
        "invalidation_ack_bits",
        "Inv Ack",
        "Read and write bits in replies to write misses",
        acknowledgementsWithBits + writeProbes,
        acknowledgementsWithBits * 2 * vector + writeProbes * 2 * HEADER_BYTES);
    long endOfRegion = 2 * (events.regionsWithMessage + endOfRegionDeliveries);
    long endOfRegionLines = events.endOfRegionLines + endOfRegionLinesDelivered;
    added.add(
        "end_of_region",
        "EOR Msgs",
        "End-of-region messages and their acknowledgements",
        endOfRegion,
        endOfRegion * HEADER_BYTES + endOfRegionLines * (ADDRESS_BYTES + 2L * vector));
    added.add(
        "eviction_bits",
        "Evic.",
        "Local bits sent to memory with evicted lines",
        spills + invalidEvictions,
        spills * 2 * vector + invalidEvictions * 2 * HEADER_BYTES);
    added.add(
        "table_lookup_bits",
        "Lookups (not in the paper)",
        "Bits that misses bring back from the global table",
        events.localLookups + events.remoteLookups,
        (events.localLookups + events.remoteEntriesFetched) * 2 * vector);
    added.add(
        "downgrade_misses",
        "Downgrades (not in the paper)",
        "Requests and grants for writes that would hit under plain MOESI",
        2 * downgradeMisses,
        2 * downgradeMisses * HEADER_BYTES);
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

  /** Reports a class that plain MOESI lacks, both as traffic and as a column of Table 5. */
  private record Added(Measurements out, long baseline) {
    void add(String name, String label, String meaning, long messages, long bytes) {
      out.traffic(Traffic.of(name, meaning, messages, bytes, 0, baseline));
      out.metric(
          GROUP,
          name + "_overhead",
          label,
          1e6 * Measurements.ratio((double) bytes, (double) baseline),
          "B/MB",
          meaning + ", in bytes for each million bytes of plain MOESI traffic");
    }
  }
}
