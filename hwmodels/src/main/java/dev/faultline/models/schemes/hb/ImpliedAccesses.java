package dev.faultline.models.schemes.hb;

import static dev.faultline.models.schemes.hb.ThreadState.LINE_BYTES;

import dev.faultline.models.Implied;

/** Checks what calls imply, a line at a time. The same-epoch rule and its count leave them out. */
final class ImpliedAccesses {
  private final ShadowMemory memory;

  ImpliedAccesses(ShadowMemory memory) {
    this.memory = memory;
  }

  void perform(ThreadState thread, Implied kind, long address, long length, long site) {
    switch (kind) {
      case REUSE -> memory.forget(address, length);
      case READ, WRITE -> inLines(thread, address, address + length, kind == Implied.WRITE, site);
      case FREE -> writeBlock(thread, address, length, site);
      case ALLOCATE -> {
        memory.allocationSites.add(site);
        memory.forget(address, length);
        writeBlock(thread, address, length, site);
      }
    }
  }

  private void writeBlock(ThreadState thread, long address, long length, long site) {
    thread.epochUsed = true;
    // A block that realloc kept in its place has an earlier free, though perhaps no page.
    long first = Math.min(length, LINE_BYTES - (address & (LINE_BYTES - 1)));
    inLines(thread, address, address + first, true, site);
    memory.freed.add(address, length, thread.epoch, site);
    memory.atomics.checkFree(thread, address, length, site);
    memory.visit(
        address + first,
        length - first,
        (page, from, to) -> {
          inLines(thread, page.address + from, page.address + to, true, site);
          return true;
        });
  }

  private void inLines(ThreadState thread, long start, long end, boolean write, long site) {
    for (long at = start; at < end; at = (at | (LINE_BYTES - 1)) + 1) {
      int size = (int) Math.min(end - at, LINE_BYTES - (at & (LINE_BYTES - 1)));
      memory.imply(thread, at, size, write, site);
    }
  }
}
