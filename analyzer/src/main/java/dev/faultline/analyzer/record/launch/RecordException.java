package dev.faultline.analyzer.record.launch;

/** A program that could not be recorded. The message names the cause and the cure. */
public final class RecordException extends RuntimeException {
  /** Faultline's own failure. */
  public static final int FAILED = 125;

  public static final int CANNOT_EXECUTE = 126;
  public static final int NOT_FOUND = 127;

  private static final long serialVersionUID = 1L;

  private final int exitStatus;

  public RecordException(int exitStatus, String message) {
    super(message);
    this.exitStatus = exitStatus;
  }

  public RecordException(String message, Throwable cause) {
    super(message, cause);
    exitStatus = FAILED;
  }

  public int exitStatus() {
    return exitStatus;
  }
}
