package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.analyzer.stream.ShadowStack;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Chunk;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Recovers the call stacks of some moments, by reading their threads again. */
public final class CallStacks {
  /**
   * A place whose stack is wanted.
   *
   * @param instruction the one in the block after the moment, or {@link #LATEST}
   */
  public record Whereabouts(long moment, int instruction) {
    /** The one that the thread has run last. */
    public static final int LATEST = -1;
  }

  /** In a hurry, all threads together get this many chunks. The outer calls may then be missing. */
  private static final int HURRIED_CHUNKS = 128;

  private static final Comparator<Whereabouts> IN_ORDER =
      Comparator.comparingLong(Whereabouts::moment).thenComparingInt(Whereabouts::instruction);

  private final ProcessTrace process;
  private final BlockTable table;
  private final CallTree tree = new CallTree();
  private final CallTree.Numbering numbering = tree.newNumbering();
  private final Map<Whereabouts, List<Integer>> found = new TreeMap<>(IN_ORDER);
  private final Chunk chunk = new Chunk();

  // Where the reading is.
  private ShadowStack stack = new ShadowStack();
  private int thread = -1;
  private int chunkIndex;
  private int place;
  private int base;
  private long latestSite;

  public CallStacks(ProcessTrace process, BlockTable table) {
    this.process = process;
    this.table = table;
  }

  /** A place's instruction and then its calls; empty if it is not known. */
  public List<Integer> of(Whereabouts wanted) {
    return found.getOrDefault(wanted, List.of());
  }

  public void recover(Collection<Whereabouts> places, boolean hurries) {
    Set<Whereabouts> missing = new TreeSet<>(IN_ORDER);
    places.stream()
        .filter(wanted -> wanted.moment() != Moment.UNKNOWN && !found.containsKey(wanted))
        .forEach(missing::add);
    int reach = hurries ? HURRIED_CHUNKS / Math.max(1, missing.size()) + 1 : Integer.MAX_VALUE;
    thread = -1;
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      for (Whereabouts wanted : missing) {
        int target =
            Math.min(
                Moment.chunk(wanted.moment()),
                process.chunkCount(Moment.thread(wanted.moment())) - 1);
        if (Moment.thread(wanted.moment()) != thread || target - chunkIndex > reach) {
          begin(Moment.thread(wanted.moment()), Math.max(0, target - reach));
        }
        while (chunkIndex < target) {
          passLatestBefore(chunk.blockCount);
          passTo(chunk.blockCount);
          reader.read(thread, ++chunkIndex, chunk);
          chunk.reserve(0, chunk.baseCount + 1, 0, 0);
          place = 0;
          base = 0;
        }
        long site = siteOf(wanted);
        found.put(wanted, site < 0 ? List.of() : tree.instructions(site));
      }
    }
  }

  private void begin(int next, int firstChunk) {
    thread = next;
    chunkIndex = firstChunk - 1;
    stack = new ShadowStack();
    latestSite = -1;
    place = 0;
    chunk.clear();
  }

  private long siteOf(Whereabouts wanted) {
    int block = Math.min(Moment.block(wanted.moment()), chunk.blockCount);
    if (wanted.instruction() == Whereabouts.LATEST) {
      passLatestBefore(block);
      return latestSite;
    }
    passTo(block);
    return stack.site(wanted.instruction(), numbering);
  }

  /** The loader's blocks do not count, since it only binds a call for others. */
  private void passLatestBefore(int end) {
    int latest = end - 1;
    while (latest >= place && table.owner[chunk.blocks[latest]] == Owner.LOADER) {
      latest--;
    }
    if (latest >= place) {
      passTo(latest);
      latestSite = stack.site(table.lastInstruction[chunk.blocks[latest]], numbering);
    }
  }

  private void passTo(int end) {
    for (; place < end; place++) {
      stack.leave(table, chunk.blocks[place], chunk.bases, base);
      base += table.baseCount[chunk.blocks[place]];
    }
  }
}
