package dev.faultline.analyzer.dataflow;

import dev.faultline.analyzer.plan.BlockTable;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The flow of each block of a program, derived when it first runs. Any thread may use it. */
public final class BlockFlows {
  private final BlockTable table;
  private final AtomicReferenceArray<@Nullable BlockFlow> flows;

  public BlockFlows(BlockTable table) {
    this.table = table;
    flows = new AtomicReferenceArray<>(table.program.blocks().size());
  }

  BlockFlow of(int block) {
    BlockFlow flow = flows.get(block);
    if (flow == null) {
      flow = BlockFlow.of(table, block);
      flows.set(block, flow);
    }
    return flow;
  }
}
