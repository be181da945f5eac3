package dev.faultline.models.schemes.ce;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import org.HdrHistogram.Histogram;

/** The protocol events behind the paper's Table 5. */
final class ProtocolStatistics {
  private static final MetricGroup REGIONS = MetricGroup.table("Table 5: regions");
  private static final MetricGroup FALSE_SHARING = MetricGroup.table("Table 5: false sharing");
  private static final MetricGroup MESSAGES = MetricGroup.table("Table 5: end-of-region messages");
  private static final MetricGroup MEMORY = MetricGroup.table("Table 5: access bits in memory");
  private static final MetricGroup CACHES = MetricGroup.table("Caches");

  /** The in-region, supplied and out-of-cache bits, and the pointers to the two tables. */
  private static final int BITS_PER_CACHE = 3 + 2 * 64;

  long accesses;
  long regions;
  long regionsThatRaised;
  long falseWaw;
  long falseWar;
  long falseRaw;
  long regionsWithMessage;
  long endOfRegionLines;
  long messagesFromMemory;
  long remoteLookups;
  long remoteEntriesFetched;
  long localLookups;
  long peakTableEntries;
  long touchedLines;
  long downgrades;
  long switchEvictions;

  private final Histogram regionSizes = new Histogram(3);
  private long accessesInRegions;

  /** Counts a region that is over, and readies its counters for the next. */
  void close(ActiveRegion region) {
    regions++;
    regionsThatRaised += region.raised ? 1 : 0;
    accessesInRegions += region.dataAccesses;
    regionSizes.recordValue(region.dataAccesses);
    region.dataAccesses = 0;
    region.raised = false;
  }

  void restartCounts() {
    accesses = 0;
    regions = 0;
    regionsThatRaised = 0;
    falseWaw = 0;
    falseWar = 0;
    falseRaw = 0;
    regionsWithMessage = 0;
    endOfRegionLines = 0;
    messagesFromMemory = 0;
    remoteLookups = 0;
    remoteEntriesFetched = 0;
    localLookups = 0;
    downgrades = 0;
    switchEvictions = 0;
    accessesInRegions = 0;
    regionSizes.reset();
  }

  void measure(Measurements out, CacheGeometry geometry, Messages messages, long heldBytes) {
    out.metric(
        REGIONS,
        "regions",
        "Total #",
        Quantity.total(regions),
        "regions",
        "Regions with at least one data access");
    out.metric(
        REGIONS,
        "accesses_per_region",
        "Mem. Ops / Region",
        Quantity.ratio((double) accessesInRegions, (double) regions),
        "accesses",
        "Mean data accesses in a region");
    out.distribution("region_size", "accesses", "Data accesses in a region", regionSizes);
    falseSharing(out, "waw", "WaW", falseWaw, "Write misses on lines with remote write bits");
    falseSharing(out, "war", "WaR", falseWar, "Write misses on lines with remote read bits alone");
    falseSharing(out, "raw", "RaW", falseRaw, "Read misses on lines with remote write bits");
    measureMessages(out);
    measureMemory(out, geometry.lineBytes(), heldBytes);
    measureCaches(out, geometry, messages);
  }

  static double cacheStateBytes(int lines, int lineBytes) {
    return Math.ceil((lines * (4L * lineBytes + 1) + BITS_PER_CACHE) / 8.0);
  }

  private void falseSharing(Measurements out, String name, String label, long count, String what) {
    out.metric(
        FALSE_SHARING,
        "false_sharing_" + name,
        label,
        Quantity.per(1e9, (double) count, (double) accesses),
        "per 1B accesses",
        what + ", on other bytes");
  }

  private void measureMessages(Measurements out) {
    out.metric(
        MESSAGES,
        "regions_with_message",
        "% Reg. w/ Msg.",
        Quantity.percent((double) regionsWithMessage, (double) regions),
        "%",
        "Regions that send an end-of-region message");
    out.metric(
        MESSAGES,
        "lines_per_message",
        "Avg. # Lines",
        Quantity.ratio((double) endOfRegionLines, (double) regionsWithMessage),
        "lines",
        "Mean lines in an end-of-region message");
    out.metric(
        MESSAGES,
        "messages_to_memory",
        "% to Mem.",
        Quantity.percent((double) messagesFromMemory, (double) regionsWithMessage),
        "%",
        "End-of-region messages that must read the tables in memory");
  }

  private void measureMemory(Measurements out, int lineBytes, long heldBytes) {
    out.metric(
        MEMORY,
        "remote_bit_lookups",
        "Rem. Bits",
        Quantity.per(1e5, (double) remoteLookups, (double) accesses),
        "per 100K accesses",
        "Misses that fetch other threads' bits from the global table");
    out.metric(
        MEMORY,
        "local_bit_lookups",
        "Loc. Bits",
        Quantity.per(1e5, (double) localLookups, (double) accesses),
        "per 100K accesses",
        "Misses that restore the thread's own evicted bits");
    // An address in the local table, and two vectors and the supplied bit in the global one.
    double entryBytes = Messages.ADDRESS_BYTES + (2 * lineBytes + 1) / 8.0;
    double tableBytes = Math.ceil(peakTableEntries * entryBytes);
    double touched = (double) touchedLines * lineBytes;
    double footprint = Math.max(touched, (double) heldBytes);
    out.metric(
        MEMORY,
        "memory_overhead",
        "Mem. Ovhd (% Ftpt)",
        Measurements.percent(tableBytes, footprint),
        "%",
        "The tables at their largest, against the footprint");
    out.metric(
        MEMORY,
        "table_bytes",
        "Tables",
        tableBytes,
        "bytes",
        "The local and global tables at their largest");
    out.metric(
        MEMORY,
        "footprint_bytes",
        "Footprint",
        footprint,
        "bytes",
        "The most memory that the program held at once, and at least what it touched");
    out.metric(
        MEMORY, "touched_bytes", "Touched", touched, "bytes", "All the lines that were accessed");
  }

  private void measureCaches(Measurements out, CacheGeometry geometry, Messages messages) {
    out.metric(
        CACHES,
        "accesses",
        "Mem. Ops",
        Quantity.total(accesses),
        "accesses",
        "All loads and stores, in regions or not");
    out.metric(
        CACHES,
        "l1_misses",
        "Misses",
        Quantity.total(messages.fetches),
        "misses",
        "Lines fetched into the L1 caches");
    out.metric(
        CACHES,
        "l1_miss_rate",
        "Miss rate",
        Quantity.percent((double) messages.fetches, (double) accesses),
        "%",
        "Lines fetched, against all accesses");
    out.metric(
        CACHES,
        "downgrades",
        "Downgrades",
        Quantity.total(downgrades),
        "lines",
        "Lines that lost the right to write to an end-of-region message");
    out.metric(
        CACHES,
        "context_switch_evictions",
        "Switch evictions",
        Quantity.total(switchEvictions),
        "lines",
        "Lines evicted because their core went to another thread");
    out.metric(
        Metric.Role.STORAGE,
        CACHES,
        "cache_state_bytes",
        "Added state",
        Quantity.constant(cacheStateBytes(geometry.lines(), geometry.lineBytes())),
        "bytes/core",
        "Access bits, supplied bits and registers added to each cache");
  }
}
