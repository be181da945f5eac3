package dev.faultline.analyzer.record.schedule;

/** A schedule's file cannot be used. The message names the cause and the cure. */
public final class ItineraryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ItineraryException(String message) {
    super(message);
  }
}
