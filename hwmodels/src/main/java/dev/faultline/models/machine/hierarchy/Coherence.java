package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.Protocol;

/** The protocols that a {@link Machine} can run. */
public enum Coherence {
  MSI,
  MESI,
  MOESI;

  Protocol table() {
    return switch (this) {
      case MSI -> Protocol.MSI;
      case MESI -> Protocol.MESI;
      case MOESI -> Protocol.MOESI;
    };
  }
}
