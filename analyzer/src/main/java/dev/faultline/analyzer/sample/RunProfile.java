package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Scheduler;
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

  private static final int SLICES_PER_PIECE = 128;

  private static final int PIECE_PER_LEAD_IN = 4;

  final Scheduler scheduler;
  final List<Piece> pieces = new ArrayList<>();
  private final CacheSizes caches;
  final TouchLog log = new TouchLog();

  private final long pieceLength;
  private final int slice;
  private final List<RecentTouches> slots = new ArrayList<>();
  private final IntArrayList threadsOfSlots = new IntArrayList();
  private final @Nullable RecentTouches[] byThread;
  public final CodeProfile code;
  final RoughMachine machine;
  private @Nullable Piece piece;
  private @Nullable Boundary nextLeadIn;
  private long latestClock;
  private long offers;

  public RunProfile(Lane lane, Settings settings, ProcessTrace.Summary run, CacheSizes caches) {
    this.caches = caches;
    machine = new RoughMachine(caches);
    lane.allowCuts();
    scheduler = lane.scheduler;
    pieceLength = SampleSettings.pieceLength(settings, run.accesses());
    slice = sliceFor(settings, run);
    byThread = new RecentTouches[run.threads()];
    code = new CodeProfile(run.threads());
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
    Piece current = beginsRound ? pieceAfterAnyCut() : Objects.requireNonNull(piece);
    current.counts.add(Kind.ACCESSES, to - from);
    current.counts.add(Kind.CYCLES, Math.max(0, thread.clock() - latestClock));
    latestClock = Math.max(latestClock, thread.clock());
    code.access(thread, batch, from, to);
    touchesOf(thread).add(batch, from, to, ++offers);
    return to;
  }

  @Override
  public void endRegion(ModelThread thread) {
    long lines = touchesOf(thread).endRegion();
    if (piece != null) {
      piece.counts.add(Kind.REGIONS, 1);
      piece.counts.add(Kind.ENDED_LINES, Math.min(lines, caches.privateLines()));
    }
  }

  @Override
  public void release(ModelThread thread, int object) {
    touchesOf(thread).endRegion();
  }

  @Override
  public void fork(ModelThread parent, int child) {
    touchesOf(parent).endRegion();
  }

  @Override
  public void threadStarted(ModelThread thread) {
    int slot = threadsOfSlots.indexOf(Boundary.VACANT);
    if (slot < 0) {
      slot = slots.size();
      slots.add(new RecentTouches(slot, this::touched));
      threadsOfSlots.add(Boundary.VACANT);
    }
    threadsOfSlots.set(slot, thread.id());
    byThread[thread.id()] = slots.get(slot);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    RecentTouches touches = touchesOf(thread);
    touches.flush();
    touches.endRegion();
    threadsOfSlots.set(touches.slot, Boundary.VACANT);
  }

  @Override
  public void finish() {
    endSection();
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

  private Piece pieceAfterAnyCut() {
    long accesses = piece == null ? pieceLength : piece.counts.get(Kind.ACCESSES);
    if (nextLeadIn == null && accesses >= pieceLength - pieceLength / PIECE_PER_LEAD_IN) {
      if (piece != null) {
        endSection();
      }
      int[] regions = slots.stream().mapToInt(touches -> touches.region).toArray();
      nextLeadIn =
          new Boundary(scheduler.cut(), threadsOfSlots.clone(), IntArrayList.from(regions));
    }
    if (nextLeadIn != null && accesses >= pieceLength) {
      endSection();
      endPiece();
      piece = new Piece(nextLeadIn, scheduler.cut(), machine.touches());
      pieces.add(piece);
      nextLeadIn = null;
    }
    return Objects.requireNonNull(piece);
  }

  private void endPiece() {
    if (piece != null) {
      piece.code = code.take();
    }
  }

  private void endSection() {
    slots.forEach(RecentTouches::flush);
    log.endSection();
  }

  private void touched(LineTouch touch) {
    log.add(touch);
    machine.add(touch, Objects.requireNonNull(piece).counts);
  }

  private RecentTouches touchesOf(ModelThread thread) {
    return Objects.requireNonNull(byThread[thread.id()]);
  }
}
