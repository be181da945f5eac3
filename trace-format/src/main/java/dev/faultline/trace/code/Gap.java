package dev.faultline.trace.code;

/** What was missing when an instruction was described, and may have shown it to be atomic. */
public enum Gap {
  NONE,
  /** The x86 decoder did not load. */
  NO_DECODER,
  /** The binary names a separate debug file, and no matching one was found. */
  NO_DEBUG_FILE,
  /** The debug information is there, but damaged or in an unknown form. */
  UNREADABLE_DEBUG_INFO,
  /** Neither a .dwo nor a .dwp file has the rest of the unit's debug information. */
  NO_SPLIT_DEBUG_INFO,
  NO_SOURCE,
  /** The source file is not the one that was compiled, or was written after the build. */
  CHANGED_SOURCE
}
