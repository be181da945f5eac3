package dev.faultline.analyzer.stream;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Numbers the call stacks that occur, so that a site is one long: a stack and an instruction.
 *
 * <p>Recursion is folded onto its first level. Decoders add stacks, and a lane may read those of
 * the batches that it has been handed. A number means nothing but its stack: it depends on timing.
 */
public final class CallTree {
  static final int ROOT = 0;

  /**
   * The site of an access that stands for what a sample skipped. No instruction has this number.
   */
  public static final long MADE_UP = (1 << 29) - 1;

  /** Past this many, a new stack keeps its innermost call alone. */
  private static final int MAX_STACKS = 1 << 21;

  /** One Java thread's way to number stacks, mostly without taking the tree's lock. */
  public final class Numbering {
    private static final int RECENT = 1 << 10;

    private final long[] recentCalls = new long[RECENT];
    private final int[] recentStacks = new int[RECENT];

    private Numbering() {
      Arrays.fill(recentCalls, -1);
    }

    /** The stack inside a call. */
    int enter(int stack, int instruction) {
      long call = site(stack, instruction);
      int slot = (stack * 31 + instruction) & (RECENT - 1);
      if (recentCalls[slot] != call) {
        recentStacks[slot] = CallTree.this.enter(call);
        recentCalls[slot] = call;
      }
      return recentStacks[slot];
    }
  }

  private final LongIntHashMap children = new LongIntHashMap();

  /** For each stack, the site of the call that made it. */
  private volatile long[] calls = new long[64];

  private int size = 1;

  public static long site(int stack, int instruction) {
    return ((long) stack << Integer.SIZE) | instruction;
  }

  public Numbering newNumbering() {
    return new Numbering();
  }

  public static int instructionOf(long site) {
    return (int) site;
  }

  /** The site's instruction, then the calls that led to it. */
  public List<Integer> instructions(long site) {
    if (site == MADE_UP) {
      return List.of();
    }
    List<Integer> instructions = new ArrayList<>();
    long at = site;
    instructions.add(instructionOf(at));
    while (stackOf(at) != ROOT) {
      at = calls[stackOf(at)];
      instructions.add(instructionOf(at));
    }
    return instructions;
  }

  /** The stack inside a call from this site. */
  private synchronized int enter(long call) {
    int known = children.getOrDefault(call, ROOT);
    if (known != ROOT) {
      return known;
    }
    if (children.size() >= MAX_STACKS && stackOf(call) != ROOT) {
      return enter(site(ROOT, instructionOf(call)));
    }
    int stack = stackOf(call);
    while (stack != ROOT && instructionOf(calls[stack]) != instructionOf(call)) {
      stack = stackOf(calls[stack]);
    }
    if (stack == ROOT) {
      long[] grown = size < calls.length ? calls : Arrays.copyOf(calls, 2 * size);
      grown[size] = call;
      calls = grown;
      stack = size++;
    }
    children.put(call, stack);
    return stack;
  }

  private static int stackOf(long site) {
    return (int) (site >>> Integer.SIZE);
  }
}
