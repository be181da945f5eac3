package dev.faultline.models.schemes.drfx;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import java.util.Arrays;
import org.HdrHistogram.Histogram;

/** What the DRFx hardware of all cores did, and the metrics that follow. Stalls are in ticks. */
final class DrfxCounts {
  private static final MetricGroup STALLS =
      new MetricGroup("Figure 6: stalls for conflict detection", MetricGroup.Layout.STACKED);
  private static final MetricGroup REGIONS = MetricGroup.table("Section 5.2: regions");
  private static final MetricGroup SIGNATURES = MetricGroup.table("Section 5.4: signatures");
  private static final MetricGroup STORAGE = MetricGroup.table("Section 3.9.1: storage");

  private final DrfxDesign design;
  private final long[] regionsBySize;

  long compilerRegions;
  long rawSignatureBytes;
  long encodedSignatureBytes;
  long addressSets;
  long falsePositives;
  long regionBufferStalls;
  long signatureBufferStalls;
  long hardFenceStalls;
  long softFenceStalls;
  long nackStalls;

  private long regions;
  private long accesses;

  DrfxCounts(DrfxDesign design) {
    this.design = design;
    regionsBySize = new long[design.regionBuffer() + 1];
  }

  void regionClosed(int size) {
    regions++;
    accesses += size;
    regionsBySize[size]++;
  }

  void restartCounts() {
    compilerRegions = 0;
    rawSignatureBytes = 0;
    encodedSignatureBytes = 0;

    falsePositives = 0;
    regionBufferStalls = 0;
    signatureBufferStalls = 0;
    hardFenceStalls = 0;
    softFenceStalls = 0;
    nackStalls = 0;
    regions = 0;
    accesses = 0;

    addressSets = 0;

    Arrays.fill(regionsBySize, 0);
  }

  void measure(Measurements out, double coreCycles) {
    measureStalls(out, coreCycles);
    measureRegions(out);
    measureSignatures(out);

    double regionBuffer = design.regionBufferBytes();
    double signatureBuffer = design.signatureBufferBytes();
    String unit = "bytes/core";
    out.metric(
        STORAGE,
        "region_buffer_bytes",
        "Region buffer",
        Quantity.constant(regionBuffer),
        unit,
        "Region buffer size");
    out.metric(
        STORAGE,
        "signature_buffer_bytes",
        "Signature buffer",
        Quantity.constant(signatureBuffer),
        unit,
        "Signature buffer size");
    out.metric(
        Metric.Role.STORAGE,
        STORAGE,
        "storage_bytes",
        "Total",
        Quantity.constant(regionBuffer + signatureBuffer),
        unit,
        "State that DRFx adds to a core");
  }

  private void measureStalls(Measurements out, double coreCycles) {
    double ticks = coreCycles * Core.TICKS_PER_CYCLE;
    stall(out, "region_buffer", "Region buffer full", regionBufferStalls, ticks, "an entry");
    stall(
        out, "signature_buffer", "Signature buffer full", signatureBufferStalls, ticks, "an entry");
    stall(out, "hard_fence", "Hard fence", hardFenceStalls, ticks, "checks after the last access");
    stall(out, "soft_fence", "Soft fence", softFenceStalls, ticks, "regions to execute in order");
    stall(out, "nack", "NACK", nackStalls, ticks, "the address check after a NACK");
  }

  private static void stall(
      Measurements out, String cause, String label, long stalled, double ticks, String awaited) {
    String meaning = label + ": share of all cores' cycles spent waiting for " + awaited;
    out.metric(
        STALLS, "stall_" + cause, label, Quantity.percent((double) stalled, ticks), "%", meaning);
  }

  private void measureRegions(Measurements out) {
    out.metric(REGIONS, "regions", "Regions", Quantity.total(regions), "count", "Regions checked");
    out.metric(
        REGIONS,
        "compiler_region_size",
        "Before coalescing",
        Quantity.ratio((double) accesses, (double) compilerRegions),
        "accesses",
        "Mean accesses from one fence to the next");
    out.metric(
        REGIONS,
        "region_size",
        "After coalescing",
        Quantity.ratio((double) accesses, (double) regions),
        "accesses",
        "Mean accesses in a checked region");
    Histogram sizes = new Histogram(3);
    for (int size = 1; size < regionsBySize.length; size++) {
      if (regionsBySize[size] > 0) {
        sizes.recordValueWithCount(size, regionsBySize[size]);
      }
    }
    out.distribution("region_size", "accesses", "Accesses in a checked region", sizes);
  }

  private void measureSignatures(Measurements out) {
    out.metric(
        SIGNATURES,
        "address_checks",
        "Address checks",
        Quantity.percent((double) addressSets, (double) regions),
        "%",
        "Regions that sent their whole address set");
    out.metric(
        SIGNATURES,
        "signature_false_positives",
        "False positives",
        Quantity.percent((double) falsePositives, (double) regions),
        "%",
        "Regions that got a NACK and raised nothing");
    out.metric(
        SIGNATURES,
        "compression_ratio",
        "Compression",
        Quantity.ratio((double) rawSignatureBytes, (double) encodedSignatureBytes),
        "ratio",
        "Signature bytes over their run-length encoded bytes");
  }
}
