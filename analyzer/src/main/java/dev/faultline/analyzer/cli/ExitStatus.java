package dev.faultline.analyzer.cli;

/** Faultline's own exit statuses. */
final class ExitStatus {
  static final int DONE = 0;
  static final int STUDY_INCOMPLETE = 1;
  static final int USAGE = 2;
  static final int UNREADABLE_INPUT = 3;

  /** As ThreadSanitizer's. */
  static final int RACE_FOUND = 66;

  static final int OWN_FAILURE = 125;

  /** What a shell reports for a process that SIGINT ended. */
  static final int INTERRUPTED = 130;

  /** What a shell reports for a process that SIGPIPE ended. */
  static final int READER_GONE = 141;

  private ExitStatus() {}
}
