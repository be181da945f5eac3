package dev.faultline.models.schemes.clean;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.hierarchy.CoherenceListener;
import dev.faultline.models.machine.hierarchy.Transaction;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;

/** Counts the distinct lines of data and of metadata that the cores fetch. */
final class TouchedLines implements CoherenceListener {
  private static final MetricGroup GROUP = MetricGroup.table("Metadata");
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_WORDS = (1 << PAGE_SHIFT) / Long.SIZE;

  /** A bit for each line number. */
  private final PageTable<long[]> seen = new PageTable<>(PAGE_SHIFT, line -> new long[PAGE_WORDS]);

  private final int lineBytes;
  private long dataBytes;
  private long metadataBytes;
  private long metadataTransactions;

  TouchedLines(int lineBytes) {
    this.lineBytes = lineBytes;
  }

  @Override
  public void transaction(int core, long line, Transaction kind) {
    long[] page = seen.get(line);
    int word = (int) (line / Long.SIZE) & (PAGE_WORDS - 1);
    int added = (page[word] & 1L << line) == 0 ? lineBytes : 0;
    page[word] |= 1L << line;
    if (line < CheckLatency.METADATA) {
      dataBytes += added;
    } else {
      metadataBytes += added;
      metadataTransactions++;
    }
  }

  void restartCounts() {
    metadataTransactions = 0;
  }

  void measure(Measurements out) {
    out.metric(
        Metric.Role.STORAGE,
        GROUP,
        "metadata_footprint",
        "Metadata",
        (double) metadataBytes,
        "bytes",
        "Lines of epochs and vector clocks that checks touched");
    out.metric(
        GROUP, "data_footprint", "Data", (double) dataBytes, "bytes", "Lines of data touched");
    out.metric(
        GROUP,
        "metadata_transactions",
        "Metadata transactions",
        Quantity.total(metadataTransactions),
        "requests",
        "Coherence requests for lines of metadata");
  }
}
