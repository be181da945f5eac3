package dev.faultline.models.schemes.drfx;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.models.Host;
import dev.faultline.models.ModelThread;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;

/** Figure 4's "DRF0 + soft-fence": the DRF0 machine, which runs each soft fence as a no-op. */
final class SoftFencesOnly extends Multicore {
  private final int bound;
  private final int hardFenceBits;

  /** For each core, its accesses since the last fence of either kind. */
  private final IntArrayList sinceFence = new IntArrayList();

  SoftFencesOnly(DrfxDesign design, Host host) {
    super(design.core(), design.fencing(), new Hierarchy(design.core().machine()), host);
    bound = design.bound();
    hardFenceBits = design.synchronisingBits();
  }

  @Override
  protected int run(ModelThread thread, Core timing, AccessBatch batch, int from, int to) {
    int accesses = sinceFence.get(thread.core());
    int i = from;
    boolean goesOn;
    do {
      boolean synchronises = (batch.bits[i] & hardFenceBits) != 0;
      boolean due = (batch.bits[i] & AccessBits.AFTER_BACK_EDGE) != 0 || accesses == bound;
      if (due && accesses > 0 && !synchronises) {
        timing.reach(batch.instructions[i]);
        timing.insertInstruction();
        accesses = 0;
      }
      goesOn = timing.execute(batch, i, timing.lookUp(batch, i));
      accesses = synchronises ? 0 : accesses + 1;
    } while (++i < to && goesOn);
    sinceFence.set(thread.core(), accesses);
    return i;
  }

  @Override
  protected void coreAdded(int core, Core timing) {
    sinceFence.add(0);
  }

  @Override
  protected void hardFence(int core, Core timing) {
    timing.drain();
    sinceFence.set(core, 0);
  }
}
