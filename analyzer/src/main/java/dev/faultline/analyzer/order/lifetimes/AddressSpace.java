package dev.faultline.analyzer.order.lifetimes;

import dev.faultline.analyzer.plan.Globals;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whose each byte is, at one moment of the recorded order. */
public final class AddressSpace {
  private static final int RECENT = 8;

  private final List<FileFacts.Storage> statics;
  private final RangeMap<Life> lives = new RangeMap<>(life -> life.kind() != Life.Kind.FREED);

  /** What the allocator has taken from the kernel. Lives lie on top of it. */
  private final RangeMap<Boolean> arenas = new RangeMap<>();

  // The latest answers, each with the range that it holds for.
  private final long[] recentStart = new long[RECENT];
  private final long[] recentEnd = new long[RECENT];
  private final @Nullable Life[] recentLife = new Life[RECENT];
  private final boolean[] recentlyInHeap = new boolean[RECENT];
  private int nextRecent;
  private long peakBytes;
  private int knownStatics;

  AddressSpace(Globals globals) {
    statics = globals.storage();
    addStatics();
  }

  /** Takes in the static storage of further files, where the program has not put anything else. */
  public void addStatics() {
    for (; knownStatics < statics.size(); knownStatics++) {
      FileFacts.Storage data = statics.get(knownStatics);
      long end = data.address() + data.size();
      boolean isUnused = true;
      for (RangeMap.Range<Life> taken : lives.overlapping(data.address(), end)) {
        isUnused &= taken.value().kind() == Life.Kind.STATIC;
      }
      if (isUnused) {
        restore(data, data.address(), end, 0);
      }
    }
  }

  /** Gives the static storage in a range back to its owners. */
  void restoreStatics(long from, long to, long time) {
    for (FileFacts.Storage data : statics) {
      restore(
          data, Math.max(from, data.address()), Math.min(to, data.address() + data.size()), time);
    }
  }

  private void restore(FileFacts.Storage data, long start, long end, long time) {
    if (start < end) {
      put(new Life(Life.Kind.STATIC, start, end, Globals.isPrivate(data.owner()), time, 0));
    }
  }

  /** Gives the range to a new life, and returns the lives that it displaces. */
  public List<Life> put(Life life) {
    for (int slot = 0; slot < RECENT; slot++) {
      // A gap's answer also depends on the life just below it.
      if (life.start() < recentEnd[slot] && life.end() >= recentStart[slot]) {
        recentEnd[slot] = 0;
      }
    }
    List<Life> displaced = lives.put(life.start(), life.end(), life);
    peakBytes = Math.max(peakBytes, lives.countedBytes());
    return displaced;
  }

  /** The most memory that was alive at once. */
  public long peakBytes() {
    return peakBytes;
  }

  /**
   * Notes that the allocator has taken a range from the kernel, or that someone else now has it.
   */
  void setArena(long start, long end, boolean isArena) {
    if (start < end) {
      Arrays.fill(recentEnd, 0);
      arenas.put(start, end, isArena);
    }
  }

  public @Nullable Life lifeAt(long address) {
    return recentLife[slotOf(address)];
  }

  /** The life at an address, if it is that of a heap block which the program has freed. */
  public @Nullable Life freedBlockAt(long address) {
    Life life = lifeAt(address);
    return life != null && life.notes().freedBlock != null ? life : null;
  }

  private int slotOf(long address) {
    for (int i = 0; i < RECENT; i++) {
      if (address >= recentStart[i] && address < recentEnd[i]) {
        return i;
      }
    }
    int slot = nextRecent++ & (RECENT - 1);
    RangeMap.Range<Life> below = lives.floor(address);
    if (below != null && address < below.end()) {
      recentStart[slot] = below.start();
      recentEnd[slot] = below.end();
      recentLife[slot] = below.value();
    } else {
      recentStart[slot] = below == null ? 0 : below.end();
      recentEnd[slot] = lives.nextStart(address);
      recentLife[slot] = null;
      Life.Kind kind = below == null ? Life.Kind.STATIC : below.value().kind();
      recentlyInHeap[slot] = kind == Life.Kind.HEAP || kind == Life.Kind.FREED;
      narrowToArena(slot, address);
    }
    return slot;
  }

  private void narrowToArena(int slot, long address) {
    RangeMap.Range<Boolean> below = arenas.floor(address);
    boolean inside = below != null && address < below.end();
    if (below != null) {
      recentStart[slot] = Math.max(recentStart[slot], inside ? below.start() : below.end());
      recentlyInHeap[slot] |= inside && below.value();
    }
    long end = below != null && inside ? below.end() : arenas.nextStart(address);
    recentEnd[slot] = Math.min(recentEnd[slot], end);
  }

  /**
   * Whether an access by the runtime is to its own data. Memory that nobody claims is the
   * allocator's bookkeeping when it is written, lies in an arena or follows a heap block, and
   * constant data otherwise.
   */
  public boolean isPrivate(long address, boolean write) {
    int slot = slotOf(address);
    Life life = recentLife[slot];
    return life == null ? write || recentlyInHeap[slot] : life.isPrivate();
  }

  /** Whether it is sure that none of the bytes from one address to another is private. */
  public boolean isPublic(long first, long last, boolean write) {
    return !isPrivate(first, write) && last < recentEnd[slotOf(first)];
  }
}
