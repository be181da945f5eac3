package dev.faultline.models.schemes.ce;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SourceFrame;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Names the earlier side of an exception, and keeps the counts of the paper's Table 6. */
final class ExceptionReporter {
  private static final MetricGroup GROUP = MetricGroup.table("Table 6: exceptions in the code");

  private final Host host;
  private final ConflictProtocol protocol;
  private final Set<Long> sites = new HashSet<>();
  private final Set<Long> instructions = new HashSet<>();
  private final Set<List<Object>> sourceLines = new HashSet<>();
  private final Set<String> functions = new HashSet<>();

  private int otherThread;
  private long otherSite;

  ExceptionReporter(Host host, ConflictProtocol protocol) {
    this.host = host;
    this.protocol = protocol;
  }

  /**
   * Raises an exception that the remote bits have called for.
   *
   * @param bytes the conflicting bytes, counted from the address of the access
   */
  void raise(int thread, long site, boolean write, boolean otherWrote, long address, long bytes) {
    long first = address + ByteMasks.first(bytes);
    findOther(thread, first, otherWrote);
    ExceptionKind kind = ExceptionKind.of(write, otherWrote);
    if (host.exception(kind)
            .at(first, Long.bitCount(bytes))
            .by(thread, site)
            .after(otherThread, otherSite)
            .raise()
        != null) {
      involve(thread, site);
      involve(otherThread, otherSite);
    }
  }

  void measure(Measurements out) {
    ProtocolStatistics statistics = protocol.statistics;
    out.metric(
        GROUP,
        "violating_regions",
        "% Vio. Regions",
        Measurements.percent((double) statistics.regionsThatRaised, (double) statistics.regions),
        "%",
        "Regions in which an access raised an exception");
    String side = " on either side of an exception";
    out.metric(
        GROUP,
        "violating_pcs",
        "# Vio PCs",
        instructions.size(),
        "instructions",
        "Instructions" + side);
    out.metric(
        GROUP,
        "violating_lines",
        "# Vio Lines",
        sourceLines.size(),
        "lines",
        "Known source lines" + side);
    out.metric(
        GROUP,
        "violating_functions",
        "# Vio Fns",
        functions.size(),
        "functions",
        "Known functions" + side);
  }

  private void findOther(int thread, long address, boolean wrote) {
    long number = address >>> protocol.geometry.lineShift();
    long bit = 1L << (address & (protocol.geometry.lineBytes() - 1));
    DirectoryPage page = protocol.pageOf(number);
    for (CacheLine line = page.firstHolder(number); line != null; line = line.nextHolder) {
      if ((line.localBits(wrote) & bit) != 0 && line.cache.region().thread != thread) {
        line.cache.completeLogs(line);
        otherThread = line.cache.region().thread;
        otherSite = protocol.sites.siteOf(wrote ? line.writeSites : line.readSites, bit);
        return;
      }
    }
    for (int i = 0; i < page.saved.size(); i++) {
      SavedBits saved = page.saved.get(i);
      if (saved.thread != thread && saved.has(number) && (saved.bits(number, wrote) & bit) != 0) {
        otherThread = saved.thread;
        otherSite = protocol.sites.siteOf(saved.sites(number, wrote), bit);
        return;
      }
    }
    otherThread = Host.UNKNOWN;
    otherSite = Host.UNKNOWN;
  }

  private void involve(int thread, long site) {
    if (site == Host.UNKNOWN || !sites.add(site)) {
      return;
    }
    AccessSite access = host.describe(thread, site);
    SourceFrame location = access.location();
    // A text trace has no addresses, and a site of its own for each instruction.
    instructions.add(access.pc() == 0 ? site : access.pc());
    if (location.line() != 0) {
      sourceLines.add(List.of(location.file(), location.line()));
    }
    if (!location.function().isEmpty()) {
      functions.add(location.function());
    }
  }
}
