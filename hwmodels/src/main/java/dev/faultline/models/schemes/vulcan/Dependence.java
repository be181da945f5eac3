package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.Ranges;

/** An arrow between conflicting accesses of two cores, from the one that performed first. */
final class Dependence {
  // Copies, which outlive the accesses' places in their logs.
  final Access source = new Access();
  final Access destination = new Access();

  /** Whether a full SCVQ had dropped the source, so that the hardware never saw this. */
  boolean unseen;

  /** The bytes that both access; the destination's, if they only share a word. */
  long address;

  int size;

  Dependence set(Access from, Access to) {
    unseen = false;
    source.copyFrom(from);
    destination.copyFrom(to);
    int shared = Ranges.sharedSize(from.address, from.size(), to.address, to.size());
    address = shared > 0 ? Ranges.sharedStart(from.address, to.address) : to.address;
    size = shared > 0 ? shared : to.size();
    return this;
  }
}
