package dev.faultline.reports.study;

/** A mistake in a {@link MarkdownPage}'s markers. The message names the cause and the cure. */
public final class MarkerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  MarkerException(String message) {
    super(message);
  }
}
