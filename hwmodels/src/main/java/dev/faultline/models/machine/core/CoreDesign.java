package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.Machine;

/**
 * An out-of-order core and the memory system behind it.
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

  /** The same core under another model. */
  public CoreDesign under(MemoryModel otherModel, int storeBufferEntries) {
    return new CoreDesign(
        machine, otherModel, issueWidth, window, storeBufferEntries, stallInterval, stallCycles);
  }
}
