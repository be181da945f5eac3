package dev.faultline.trace.code;

/**
 * What was missing when an instruction was described, and may have shown it to be atomic. Stored by
 * name.
 */
public enum Gap {
  NONE("", ""),
  NO_DECODER(
      "The x86 decoder (Capstone) did not load for %s, so atomic loads and stores look plain.",
      "`faultline doctor` tells why; mend that and record again."),
  /** The binary names a separate debug file, and no matching one was found. */
  NO_DEBUG_FILE(
      "%s has no debug information at hand: its separate debug file is missing, or from another"
          + " build. Atomic loads and stores in it look plain.",
      "Put the file beside it, or install its debug symbols, and record again."),
  UNREADABLE_DEBUG_INFO(
      "The debug information of %s is damaged or in an unknown form, so atomic loads and stores in"
          + " it look plain.",
      "Build it again with -g, and record again."),
  NO_SPLIT_DEBUG_INFO(
      "The .dwo files of %s are missing, and no .dwp file has them, so some atomic loads and stores"
          + " look plain.",
      "Put either beside it, and record again."),
  NO_SUPPLEMENTARY_FILE(
      "dwz has moved a part of the debug information of %s into a supplementary file, which is"
          + " missing or from another build. Some atomic loads and stores look plain.",
      "Put that file beside it, and record again."),
  NO_SOURCE(
      "The source file %s was not found, so atomic builtins and pragmas in it look like plain"
          + " accesses.",
      "Record with --source-path DIR or --source-map OLD=NEW."),
  /** The source file is not the one that was compiled, or was written after the build. */
  CHANGED_SOURCE(
      "The source file %s does not match the build, so atomic builtins and pragmas in it may"
          + " look like plain accesses.",
      "Build again, or record with --source-path DIR for the version that was built. If m4 or"
          + " another generator reads the file, turn off its #line directives.");

  private final String cause;
  private final String cure;

  Gap(String cause, String cure) {
    this.cause = cause;
    this.cure = cure;
  }

  /** The cause and the cure, in whole sentences. */
  public String explain(String file) {
    return cause.replace("%s", file) + " " + cure;
  }
}
