package dev.faultline.models.schemes.drfx;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.models.Host;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.Pipeline;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;

/** Figure 4's "DRF0 + soft-fence": the DRF0 machine, which runs each soft fence as a no-op. */
final class SoftFencesOnly extends Multicore {
  private final int bound;
  private final int hardFenceBits;

  /** For each core, its accesses since the last fence of either kind. */
  private final IntArrayList sinceFence = new IntArrayList();

  SoftFencesOnly(DrfxDesign design, Host host) {
    super(design.core(), design.fencing(), null, host);
    bound = design.bound();
    hardFenceBits = design.synchronisingBits();
  }

  @Override
  protected int run(ModelThread thread, Pipeline pipeline, AccessBatch batch, int from, int to) {
    int accesses = sinceFence.get(thread.core());
    int i = from;
    do {
      boolean synchronises = (batch.bits[i] & hardFenceBits) != 0;
      boolean due = (batch.bits[i] & AccessBits.AFTER_BACK_EDGE) != 0 || accesses == bound;
      if (due && accesses > 0 && !synchronises) {
        pipeline.reach(batch.instructions[i]);
        pipeline.insertInstruction();
        accesses = 0;
      }
      pipeline.execute(batch, i);
      accesses = synchronises ? 0 : accesses + 1;
    } while (++i < to && !pipeline.contended());
    sinceFence.set(thread.core(), accesses);
    return i;
  }

  @Override
  protected void coreAdded(int core, Pipeline pipeline) {
    sinceFence.add(0);
  }

  @Override
  protected void hardFence(int core, Pipeline pipeline) {
    pipeline.drain();
    sinceFence.set(core, 0);
  }
}
