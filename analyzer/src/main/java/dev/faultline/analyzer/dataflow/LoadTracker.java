package dev.faultline.analyzer.dataflow;

import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import dev.faultline.trace.x86.Registers;

/** Follows one thread's blocks as they are decoded, and fills in its {@link LoadDependences}. */
public final class LoadTracker {
  /** The bits that it adds to accesses. */
  public static final int BITS =
      AccessBits.RELAXED | AccessBits.VOLATILE | AccessBits.AFTER_SOURCE_FENCE;

  private static final int MAX_WHOLE_BLOCK = Long.SIZE - 1;

  private static final int LAST_LOAD = Long.SIZE - 1;

  /** The block's accesses may be masked, split, or mixed with others. */
  private static final int IRREGULAR = -1;

  private final BlockFlows flows;
  private final LostSlots lostSlots = new LostSlots();

  // For each register, the loads that its value is made from, as seen from an access's number.
  private final long[] loadsOf = new long[Registers.COUNT];
  private final long[] seenFrom = new long[Registers.COUNT];
  private final long[] results = new long[Registers.COUNT * BlockFlow.OUTPUT_WORDS];

  /** The registers whose set is not empty. */
  private long loaded;

  /** The number of each access of the current block. */
  private final long[] numbers = new long[Long.SIZE];

  /** The accesses of the current block that have happened. */
  private long happened;

  /** The loads behind the branches since the latest access. */
  private long control;

  /** What the blocks since the latest access have left for the next one. */
  private int bitsDue;

  /** The number of the next access. */
  private long next;

  private long[] addresses = {};
  private long[] bits = {};
  private LoadDependences dependences = new LoadDependences(0);

  public LoadTracker(BlockFlows flows) {
    this.flows = flows;
  }

  /**
   * Takes the batch that is being filled: its addresses, words that end in its accesses' bits, and
   * its sets.
   */
  public void writeTo(long[] accessAddresses, long[] accessBits, LoadDependences sets) {
    addresses = accessAddresses;
    bits = accessBits;
    dependences = sets;
  }

  /** The batch has got an access that is no instruction's own, such as the kernel's. */
  public void foreignAccess(int index) {
    set(index, 0, 0);
  }

  /** The batch has got one of a block's accesses, or a part of one. */
  public void access(int index, int block, int access) {
    long[] words = flows.of(block).accesses();
    int at = access * BlockFlow.ACCESS_WORDS;
    control |= loads(words, at + BlockFlow.BRANCHES, IRREGULAR);
    long address = loads(words, at + BlockFlow.ADDRESS, IRREGULAR);
    long data = loads(words, at + BlockFlow.DATA, IRREGULAR);
    bits[index] |= (int) words[at + BlockFlow.BITS] | bitsDue;
    bitsDue = 0;
    numbers[access & LAST_LOAD] = next;
    lostSlots.addresses[access & LAST_LOAD] = addresses[index];
    happened |= BlockFlow.loadBit(access);
    set(index, address, data);
  }

  /** Ends a block whose accesses came one at a time. */
  public void leave(int block) {
    lostSlots.run(block, flows.of(block));
    leave(flows.of(block), IRREGULAR);
    happened = 0;
  }

  /**
   * Follows a block and leaves it. From {@code index} on, the batch has got each of its accesses
   * once. Returns the index after them.
   */
  public int wholeBlock(int index, int block) {
    BlockFlow flow = flows.of(block);
    long[] words = flow.accesses();
    if (words.length > MAX_WHOLE_BLOCK * BlockFlow.ACCESS_WORDS) {
      int count = words.length / BlockFlow.ACCESS_WORDS;
      for (int access = 0; access < count; access++) {
        access(index + access, block, access);
      }
      leave(block);
      return index + count;
    }
    int done = 0;
    for (int at = 0; at != words.length; at += BlockFlow.ACCESS_WORDS, done++) {
      control |= loads(words, at + BlockFlow.BRANCHES, done);
      long address = loads(words, at + BlockFlow.ADDRESS, done);
      long data = loads(words, at + BlockFlow.DATA, done);
      bits[index + done] |= (int) words[at + BlockFlow.BITS] | bitsDue;
      bitsDue = 0;
      lostSlots.addresses[done] = addresses[index + done];
      set(index + done, address, data);
    }
    lostSlots.run(block, flow);
    leave(flow, done);
    return index + done;
  }

  private void leave(BlockFlow flow, int done) {
    control |= behind(flow.branches().registers()) | within(flow.branches().loads(), done);
    bitsDue |= flow.bits();
    long[] outputs = flow.outputs();
    for (int at = 0; at != outputs.length; at += BlockFlow.OUTPUT_WORDS) {
      results[at] = loads(outputs, at, done);
    }
    for (int at = 0; at != outputs.length; at += BlockFlow.OUTPUT_WORDS) {
      long targets = outputs[at + BlockFlow.TARGETS];
      long filled = results[at] == 0 ? 0 : targets;
      loaded = (loaded & ~targets) | filled;
      for (; filled != 0; filled &= filled - 1) {
        loadsOf[Long.numberOfTrailingZeros(filled)] = results[at];
        seenFrom[Long.numberOfTrailingZeros(filled)] = next;
      }
    }
  }

  private void set(int index, long address, long data) {
    dependences.address[index] = address;
    dependences.data[index] = data;
    dependences.control[index] = control;
    dependences.lostSlots[index] = lostSlots.take();
    control = 0;
    next++;
  }

  /** The loads behind the origin at a place in a table, as the next access sees them. */
  private long loads(long[] words, int at, int done) {
    return behind(words[at]) | within(words[at + 1], done);
  }

  /** The loads behind registers. Those whose loads are out of reach are not looked at again. */
  private long behind(long registers) {
    long loads = 0;
    for (long rest = registers & loaded; rest != 0; rest &= rest - 1) {
      int register = Long.numberOfTrailingZeros(rest);
      long aged = LoadDependences.aged(loadsOf[register], next - seenFrom[register]);
      loaded &= aged == 0 ? ~(1L << register) : -1L;
      loads |= aged;
    }
    return loads;
  }

  /** The block's own loads, after {@code done} of its accesses in order, or {@link #IRREGULAR}. */
  private long within(long loadBits, int done) {
    if (done != IRREGULAR) {
      return loadBits >>> 1 >>> (LAST_LOAD - done);
    }
    long loads = 0;
    for (long rest = loadBits & happened; rest != 0; rest &= rest - 1) {
      int access = LAST_LOAD - Long.numberOfTrailingZeros(rest);
      loads |= LoadDependences.aged(1, next - 1 - numbers[access]);
    }
    return loads;
  }
}
