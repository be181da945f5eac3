package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.Ranges;

/** An arrow between conflicting accesses of two cores, from the one that performed first. */
final class Dependence {
  /** What is kept of an access once it has left its log. */
  static final class End {
    int core;
    int thread;
    long sequence;
    long site;
    boolean write;

    private void set(Access access) {
      core = access.core;
      thread = access.thread;
      sequence = access.sequence;
      site = access.site;
      write = access.isWrite();
    }

    /** Whether the other access is this one, or follows it in its thread's program order. */
    boolean leadsTo(End other) {
      return thread == other.thread && sequence <= other.sequence;
    }
  }

  final End source = new End();
  final End destination = new End();

  /** The bytes that both access; the destination's, if they only share a word. */
  long address;

  int size;

  Dependence set(Access from, Access to) {
    source.set(from);
    destination.set(to);
    int shared = Ranges.sharedSize(from.address, from.size(), to.address, to.size());
    address = shared > 0 ? Ranges.sharedStart(from.address, to.address) : to.address;
    size = shared > 0 ? shared : to.size();
    return this;
  }
}
