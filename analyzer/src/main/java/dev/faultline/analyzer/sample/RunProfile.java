package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Scheduler;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.AccessBatch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Watches a whole run in logical time, and cuts it into pieces. It logs all touches, in sections:
 * number 2n is the lead-in of piece n, which is the end of the piece before, and the next two are
 * the piece.
 */
public final class RunProfile implements Scheme, AutoCloseable {
  /** It needs no finer interleaving than this. */
  public static final int LONGEST_SLICE = 2048;

  private static final int LONGEST_SEGMENT = 256;
  private static final int LONGEST_BATCH = 1 << 15;
  private static final int BATCHES_PER_PIECE = 16;
  private static final int SLICES_PER_PIECE = 128;

  private static final int PIECE_PER_LEAD_IN = 6;

  /** A thread's place, which goes to a later one when it ends. */
  private static final class Slot {
    final int number;
    final DoubtfulLines doubts;
    int region;
    long linesInRegion;

    Slot(int number, DoubtfulLines doubts) {
      this.doubts = doubts;
      this.number = number;
    }

    void endRegion() {
      doubts.endRegion();
      region++;
      linesInRegion = 0;
    }
  }

  final Scheduler scheduler;
  final List<Piece> pieces = new ArrayList<>();
  final CacheSizes caches;
  final TouchLog log = new TouchLog();

  private final long pieceLength;
  private final int slice;
  private final List<Slot> slots = new ArrayList<>();
  private final IntArrayList threadsOfSlots = new IntArrayList();
  private final DoubtfulLines.Published published = new DoubtfulLines.Published();
  private final @Nullable Slot[] byThread;

  /** For each core, what it has done in the piece. */
  private final List<Counts> coreCounts = new ArrayList<>();

  private final LineTouch touch = new LineTouch();
  private final LineTouch empty = new LineTouch();
  public final CodeProfile code;
  private final RoughMachine machine;
  final Stragglers stragglers;
  private @Nullable Piece piece;
  private @Nullable Boundary nextLeadIn;
  private long latestClock;
  private long accesses;
  private long accessesBeforePiece;

  public RunProfile(Lane lane, Settings settings, ProcessTrace.Summary run, CacheSizes caches) {
    this.caches = caches;
    machine = new RoughMachine(caches);
    scheduler = lane.scheduler;
    pieceLength = SampleSettings.pieceLength(settings, run.accesses());
    slice = sliceFor(settings, run);
    lane.skim(
        new Skim.Grain(
            Math.min(slice, LONGEST_SEGMENT),
            (int) Math.min(LONGEST_BATCH, 1 + pieceLength / BATCHES_PER_PIECE)));
    byThread = new Slot[run.threads()];
    stragglers = new Stragglers(run.threads());
    code = CodeProfile.ofSegments(run.threads());
  }

  /** Those that it has seen. */
  public long accesses() {
    return accesses;
  }

  /** The slice that its lane must have. */
  public static int sliceFor(Settings settings, ProcessTrace.Summary run) {
    long slice = SampleSettings.pieceLength(settings, run.accesses()) / SLICES_PER_PIECE;
    return (int) Long.highestOneBit(Math.max(1, Math.min(LONGEST_SLICE, slice)));
  }

  /** Whether it saw no access. */
  public boolean isEmpty() {
    return pieces.isEmpty();
  }

  /** Those in which these pieces spend the most instructions. */
  public List<Coverage.Function> functionsOf(int[] numbers, IntFunction<String> names) {
    return CodeProfile.functions(
        Arrays.stream(numbers).mapToObj(number -> pieces.get(number).code).toList(), names);
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    // At the first access of a round of slices, all threads have reached the same time.
    boolean beginsRound = piece == null || thread.clock() / slice > latestClock / slice;
    reach(thread.clock());
    if (beginsRound) {
      cutIfDue();
    }
    code.access(thread, batch, from, to);
    Skim skim = scheduler.skimOf(thread.id());
    touch.core = thread.core();
    touch.slot = slotOf(thread).number;
    touch.region = slotOf(thread).region;
    Counts counts = countsOf(thread);
    long earlierLookUps = counts.lookUpCycles();
    long delay = 0;
    for (int i = from; i < to; i++) {
      delay += follow(skim, (int) batch.address[i], slotOf(thread), counts);
    }
    stragglers.delay(thread, delay, counts.lookUpCycles() - earlierLookUps);
    // Threads then take turns on a core about as often as they would on a timed one.
    scheduler.shortenQuantum(delay);
    return to;
  }

  /** Gives the rough cycles that the segment takes beyond its instructions. */
  private long follow(Skim skim, int segment, Slot slot, Counts counts) {
    long delay = skim.accesses(segment);
    counts.add(Kind.ACCESSES, skim.accesses(segment));
    accesses += skim.accesses(segment);
    for (int i = skim.firstTouch(segment), end = skim.firstTouch(segment + 1); i < end; i++) {
      touch.line = skim.line(i);
      touch.read = skim.read(i);
      touch.written = skim.written(i);
      touch.splitsWord = skim.splitsWord(i);

      delay += machine.add(touch, skim.width(i), counts);
      log.add(touch);
      slot.doubts.add(touch);
      slot.linesInRegion += touch.outcome == LineTouch.Outcome.HIT ? 0 : 1;
    }
    return delay;
  }

  @Override
  public void forget(long address, long length) {
    long firstLine = (address + Skim.LINE_BYTES - 1) >>> Skim.LINE_SHIFT;
    long lines = ((address + length) >>> Skim.LINE_SHIFT) - firstLine;
    if (lines > 0) {
      machine.forget(firstLine, lines);
      log.forget(firstLine, lines);
    }
  }

  @Override
  public void endRegion(ModelThread thread) {
    stragglers.delay(thread, Kind.REGIONS.cycles, 0);
    long lines = slotOf(thread).linesInRegion;
    slotOf(thread).endRegion();
    countsOf(thread).add(Kind.REGIONS, 1);
    countsOf(thread).add(Kind.ENDED_LINES, Math.min(lines, caches.privateLines()));
  }

  @Override
  public void awaiting(ModelThread thread) {
    stragglers.awaiting(thread);
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    stragglers.acquire(thread, object);
  }

  @Override
  public void reset(int object) {
    stragglers.reset(object);
  }

  @Override
  public void join(ModelThread thread, int child) {
    stragglers.join(thread, child);
  }

  @Override
  public void release(ModelThread thread, int object) {
    stragglers.release(thread, object);
    slotOf(thread).endRegion();
  }

  @Override
  public void fork(ModelThread parent, int child) {
    stragglers.fork(parent, child);
    slotOf(parent).endRegion();
  }

  @Override
  public void threadStarted(ModelThread thread) {
    stragglers.started(thread);
    int slot = threadsOfSlots.indexOf(Boundary.VACANT);
    if (slot < 0) {
      slot = slots.size();
      slots.add(new Slot(slot, new DoubtfulLines(published)));
      threadsOfSlots.add(Boundary.VACANT);
    }
    threadsOfSlots.set(slot, thread.id());
    byThread[thread.id()] = slots.get(slot);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    stragglers.ended(thread);
    reach(thread.clock());
    slotOf(thread).endRegion();
    threadsOfSlots.set(slotOf(thread).number, Boundary.VACANT);
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    stragglers.contextSwitch(out, in);
    // A thread that runs only briefly may begin no touch, so the switch gets one with no bytes.
    empty.core = in.core();
    empty.slot = slotOf(in).number;
    empty.region = slotOf(in).region;
    empty.interrupts = slotOf(out).linesInRegion > 0;
    machine.add(empty, 1, countsOf(in));
    log.add(empty);
  }

  @Override
  public void finish() {
    log.endSection();
    log.endSection();
    endPiece();
    code.finish();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {}

  @Override
  public void close() {
    log.close();
  }

  private void cutIfDue() {
    long filled = piece == null ? pieceLength : accesses - accessesBeforePiece;
    if (nextLeadIn == null && filled >= pieceLength - pieceLength / PIECE_PER_LEAD_IN) {
      if (piece != null) {
        log.endSection();
      }
      int[] regions = slots.stream().mapToInt(slot -> slot.region).toArray();
      int[] trusted = slots.stream().mapToInt(slot -> slot.doubts.trustedRegions()).toArray();
      nextLeadIn =
          new Boundary(
              scheduler.cut(),
              threadsOfSlots.clone(),
              IntArrayList.from(regions),
              IntArrayList.from(trusted));
    }
    if (nextLeadIn != null && filled >= pieceLength) {
      log.endSection();
      endPiece();
      piece = new Piece(nextLeadIn, scheduler.cut());
      pieces.add(piece);
      nextLeadIn = null;
      accessesBeforePiece = accesses;
    }
  }

  private void reach(long clock) {
    if (piece != null) {
      piece.counts.add(Kind.CYCLES, Math.max(0, clock - latestClock));
    }
    latestClock = Math.max(latestClock, clock);
  }

  private void endPiece() {
    if (piece != null) {
      piece.code = code.take();
      piece.counts.add(Kind.DELAY, stragglers.cut());
      coreCounts.forEach(piece.counts::addCore);
      coreCounts.clear();
    }
  }

  private Counts countsOf(ModelThread thread) {
    while (coreCounts.size() <= thread.core()) {
      coreCounts.add(new Counts());
    }
    return coreCounts.get(thread.core());
  }

  private Slot slotOf(ModelThread thread) {
    return Objects.requireNonNull(byThread[thread.id()]);
  }
}
