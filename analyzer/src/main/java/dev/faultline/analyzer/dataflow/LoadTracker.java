package dev.faultline.analyzer.dataflow;

import dev.faultline.analyzer.dataflow.BlockFlow.AccessFlow;
import dev.faultline.analyzer.dataflow.BlockFlow.Origin;
import dev.faultline.analyzer.dataflow.BlockFlow.Output;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.LoadDependences;
import dev.faultline.trace.x86.Registers;

/** Follows one thread's blocks as they are decoded, and fills in its {@link LoadDependences}. */
public final class LoadTracker {
  private static final int LAST_LOAD = Long.SIZE - 1;

  private final BlockFlows flows;

  // For each register, the loads that its value is made from, as seen from an access's number.
  private final long[] loadsOf = new long[Registers.COUNT];
  private final long[] seenFrom = new long[Registers.COUNT];
  private final long[] results = new long[Registers.COUNT];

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

  public LoadTracker(BlockFlows flows) {
    this.flows = flows;
  }

  /** The batch has got an access that is no instruction's own, such as the kernel's. */
  public void foreignAccess(AccessBatch batch, int index) {
    set(batch, index, 0, 0);
  }

  /** The batch has got one of a block's accesses, or a part of one. */
  public void access(AccessBatch batch, int index, int block, int access) {
    AccessFlow flow = flows.of(block).accesses()[access];
    control |= loads(flow.branches());
    long address = loads(flow.address());
    long data = loads(flow.data());
    batch.bits[index] |= flow.bits() | bitsDue;
    bitsDue = 0;
    numbers[access & LAST_LOAD] = next;
    happened |= 1L << access;
    set(batch, index, address, data);
  }

  public void leave(int block) {
    BlockFlow flow = flows.of(block);
    control |= loads(flow.branches());
    bitsDue |= flow.bits();
    Output[] outputs = flow.outputs();
    for (int i = 0; i != outputs.length; i++) {
      results[i] = loads(outputs[i].origin());
    }
    for (int i = 0; i != outputs.length; i++) {
      long filled = results[i] == 0 ? 0 : outputs[i].registers();
      loaded = (loaded & ~outputs[i].registers()) | filled;
      for (; filled != 0; filled &= filled - 1) {
        loadsOf[Long.numberOfTrailingZeros(filled)] = results[i];
        seenFrom[Long.numberOfTrailingZeros(filled)] = next;
      }
    }
    happened = 0;
  }

  private void set(AccessBatch batch, int index, long address, long data) {
    if (batch.dependences == null) {
      batch.dependences = new LoadDependences(batch.address.length);
    }
    batch.dependences.address[index] = address;
    batch.dependences.data[index] = data;
    batch.dependences.control[index] = control;
    control = 0;
    next++;
  }

  /** The loads behind a value, as the next access sees them. */
  private long loads(Origin origin) {
    long loads = 0;
    for (long rest = origin.registers() & loaded; rest != 0; rest &= rest - 1) {
      int register = Long.numberOfTrailingZeros(rest);
      loads |= LoadDependences.aged(loadsOf[register], next - seenFrom[register]);
    }
    for (long rest = origin.loads() & happened; rest != 0; rest &= rest - 1) {
      loads |= LoadDependences.aged(1, next - 1 - numbers[Long.numberOfTrailingZeros(rest)]);
    }
    return loads;
  }
}
