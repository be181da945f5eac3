package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.Machine;

/**
 * A core and the memory system behind it.
 *
 * @param window instructions in the reorder buffer
 * @param storeBuffer entries: lines under RC, where it coalesces, and stores under PC
 * @param stallInterval the mean number of accesses between random stalls
 * @param stallCycles the longest random stall; 0 for none
 */
public record CoreDesign(
    Machine machine,
    MemoryModel model,
    int issueWidth,
    int window,
    int storeBuffer,
    int stallInterval,
    int stallCycles) {
  private static final int USUAL_STALL_INTERVAL = 8192;

  /** One that waits for each access. */
  public static CoreDesign inOrder(Machine machine) {
    return new CoreDesign(machine, MemoryModel.SC, 1, 1, 1, USUAL_STALL_INTERVAL, 0);
  }

  /** Whether it has room for only one of everything, and so waits for each access. */
  public boolean isInOrder() {
    return issueWidth == 1 && window == 1 && storeBuffer == 1 && stallCycles == 0;
  }

  /** The same core on another memory system. */
  public CoreDesign on(Machine other) {
    return new CoreDesign(
        other, model, issueWidth, window, storeBuffer, stallInterval, stallCycles);
  }

  /** The same core under another model. */
  public CoreDesign under(MemoryModel otherModel, int storeBufferEntries) {
    return new CoreDesign(
        machine, otherModel, issueWidth, window, storeBufferEntries, stallInterval, stallCycles);
  }
}
