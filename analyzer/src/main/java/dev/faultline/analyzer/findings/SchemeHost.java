package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.rules.Rules;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.analyzer.stream.RunContext;
import dev.faultline.models.ExceptionDraft;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import dev.faultline.models.schemes.hb.SuspectWords;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Serves one model in one replay or walk, and turns its exceptions into findings. */
public final class SchemeHost implements Host {
  public static final int MAX_SITE_PAIRS = 100_000;

  private static final String SPECULATION =
      "The source reads this only under a condition, but the compiler loads it in any case. If the condition was false, the program has no race here. A build with -O0 tells which it is.";

  private final RunContext context;
  private final SourceNames names;
  private final long seed;
  private final int threadCount;
  private final long peakFootprint;
  private final ExceptionDraft draft = new ExceptionDraft(this);
  private final RaisedSites raised = new RaisedSites();

  private Rules rules = Rules.NONE;
  private @Nullable Runnable failStop;
  private boolean stopped;
  private @Nullable RaceExplainer explainer;
  private long uncounted;
  private long latestAddress;
  private long latestAllocations = -1;
  private long latestStorage;

  public SchemeHost(
      RunContext context, SourceNames names, long seed, int threadCount, long peakFootprint) {
    this.context = context;
    this.names = names;
    this.seed = seed;
    this.threadCount = threadCount;
    this.peakFootprint = peakFootprint;
  }

  /** Makes the first exception that the rules let through the last. */
  public void stopAtFirst(Rules suppressions, Runnable stop) {
    rules = suppressions;
    failStop = stop;
  }

  /**
   * The model looks for races in the program as it was written, and not in its machine code. Gives
   * a watcher that must hear each access before the model does.
   */
  public Watcher judgeSource(HeldLocks held, SuspectWords suspects) {
    GuardProfile guards = new GuardProfile(held, suspects);
    explainer = new RaceExplainer(this, names, guards);
    return guards;
  }

  public boolean hasStopped() {
    return stopped;
  }

  /** What the model has raised, with what it measures. */
  public SchemeOutcome outcome(Object model, Consumer<Measurements> measure) {
    Measurements measurements = new Measurements();
    measure.accept(measurements);
    if (context.hasWarmup() && !(model instanceof WarmsUp)) {
      measurements.caveat("Its metrics include the warm-up, since it does not implement WarmsUp.");
    }
    if (stopped) {
      measurements.caveat("It stopped at its first exception, and its metrics end there.");
    }
    if (uncounted > 0) {
      measurements.caveat(
          "Only the first "
              + MAX_SITE_PAIRS
              + " pairs of call stacks are kept; further ones are not counted.");
    }
    return new SchemeOutcome(findings(), measurements);
  }

  @Override
  public ExceptionDraft exception(ExceptionKind kind) {
    return draft.of(kind);
  }

  @Override
  public @Nullable Detail raise(
      ExceptionKind kind,
      long address,
      int size,
      int thread,
      long site,
      int otherThread,
      long otherSite) {
    if (stopped || !context.isWarm() || site == CallTree.MADE_UP || otherSite == CallTree.MADE_UP) {
      return null;
    }
    long storage = storageAt(address);
    RaisedSites.Entry entry = raised.find(kind, site, otherSite, storage);
    if (entry != null) {
      entry.count(thread, otherThread);
      return null;
    }
    if (raised.entries().size() == MAX_SITE_PAIRS) {
      uncounted++;
      return null;
    }
    Finding.Timeline timeline = context.timeline(thread, otherThread, site, address);
    List<RaceAdvice.Access> sides =
        explainer == null
            ? List.of()
            : explainer.sides(kind, address, thread, site, otherThread, otherSite);
    RaisedSites.First first =
        new RaisedSites.First(
            address, size, thread, otherThread, variableAt(address), timeline, sides);
    entry = new RaisedSites.Entry(kind, site, otherSite, storage, first);
    Allocations.Allocation block = context.allocations().at(address);
    if (first.variable().kind() == Variable.Kind.THREAD_LOCAL && block != null) {
      entry.note(
          "The variable is thread-local, but another thread reaches the copy of thread "
              + block.thread()
              + " through a pointer.");
    }
    entry.count(thread, otherThread);
    raised.add(entry);
    if (failStop != null && rules.suppressing(finding(entry)).isEmpty()) {
      stopped = true;
      failStop.run();
    }
    return entry;
  }

  @Override
  public long seed() {
    return seed;
  }

  @Override
  public int threadCount() {
    return threadCount;
  }

  @Override
  public long peakFootprint() {
    return peakFootprint;
  }

  @Override
  public Variable variableAt(long address) {
    Allocations.Allocation block = context.allocations().at(address);
    return names.variable(address, block, block == null ? List.of() : instructions(block.site()));
  }

  @Override
  public AccessSite describe(int thread, long site) {
    return names.describe(thread, instructions(site));
  }

  @Override
  public String member(long site) {
    return site < 0 ? "" : names.member(CallTree.instructionOf(site));
  }

  /** One for each kind, variable and pair of call stacks, in the order that they first raised. */
  private List<Finding> findings() {
    List<Finding> findings = raised.entries().stream().map(this::finding).toList();
    for (RaisedSites.Entry entry : raised.entries()) {
      // A read that may be atomic may have ordered any other pair of the process's accesses.
      String doubt = entry.kind.equals(ExceptionKind.RAW) ? names.doubt(instructionsOf(entry)) : "";
      if (!doubt.isEmpty()) {
        String spread = "A hand-over that was missed may order these accesses. " + doubt;
        return findings.stream()
            .map(each -> each.isUncertain() ? each : each.doubted(spread))
            .toList();
      }
    }
    return findings;
  }

  private Finding finding(RaisedSites.Entry entry) {
    RaisedSites.First first = entry.first;
    List<Finding.Related> related = new ArrayList<>();
    for (RaisedSites.Related site : entry.related) {
      related.add(new Finding.Related(site.role(), describe(site.thread(), site.site())));
    }
    Set<String> notes = new LinkedHashSet<>(entry.notes);
    String doubt = names.doubt(instructionsOf(entry));
    if (instructionsOf(entry).stream().anyMatch(names::isSpeculated)) {
      if (explainer != null && doubt.isEmpty()) {
        doubt = SPECULATION;
      } else {
        notes.add(SPECULATION);
      }
    }
    if (doubt.isEmpty() && (spins(entry.site) || spins(entry.otherSite))) {
      notes.add(
          "This looks like a hand-made flag: a loop spins on it. That is a data race even if it"
              + " is volatile; give it an atomic type.");
    }
    Finding finding =
        new Finding(
            entry.kind,
            entry.count,
            first.address(),
            first.size(),
            first.variable(),
            describe(first.thread(), entry.site),
            describe(first.otherThread(), entry.otherSite),
            Arrays.stream(entry.threads.toArray()).boxed().toList(),
            first.timeline(),
            related,
            List.copyOf(notes),
            instructionsOf(entry).stream()
                .map(names::member)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse(""),
            "",
            Circumstances.NONE);
    if (explainer != null) {
      finding = explainer.explained(finding, first.sides());
    }
    return doubt.isEmpty() ? finding : finding.doubted(doubt);
  }

  /** Tells variables apart: a global, or all the blocks from one place. It allocates nothing. */
  private long storageAt(long address) {
    long allocations = context.allocations().count();
    if (address != latestAddress || allocations != latestAllocations) {
      latestAddress = address;
      latestAllocations = allocations;
      latestStorage = names.storage(address, context.allocations().at(address));
    }
    return latestStorage;
  }

  /** Those of the two that are known, with the later one first. */
  private static List<Integer> instructionsOf(RaisedSites.Entry entry) {
    return Stream.of(entry.site, entry.otherSite)
        .filter(site -> site >= 0)
        .map(CallTree::instructionOf)
        .toList();
  }

  boolean spins(long site) {
    return site >= 0 && names.isPlainSpinRead(CallTree.instructionOf(site));
  }

  List<Integer> instructions(long site) {
    return site < 0 ? List.of() : context.calls().instructions(site);
  }
}
