package dev.faultline.models.machine.core;

/** How long a scheme lets lines stay in the private caches. A sample starts with such lines. */
public enum Residence {
  /** As long as without detection. */
  PLAIN,
  /** A context switch also evicts the lines that the open region has used. */
  UNTIL_SWITCH,
  /** About half as long, since each brings a line of metadata. */
  BESIDE_METADATA
}
