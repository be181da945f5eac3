package dev.faultline.analyzer.config;

/** An input file that is missing, unreadable or no text. The message names it and the cause. */
public final class UnreadableFileException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UnreadableFileException(String message, Throwable cause) {
    super(message, cause);
  }
}
