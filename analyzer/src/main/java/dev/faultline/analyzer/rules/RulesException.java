package dev.faultline.analyzer.rules;

/**
 * A mistake in a rules or suppressions file. The message names the line, the cause and the cure.
 */
public final class RulesException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final char UNDECODABLE = 0xfffd;

  RulesException(String message) {
    super(message);
  }

  /** {@code place} reads {@code file:line}. */
  static void refuseUndecodable(String place, String line) {
    if (line.indexOf(UNDECODABLE) >= 0) {
      throw new RulesException(
          place + ": this line is in an unknown encoding; save the file as UTF-8");
    }
  }
}
