package dev.faultline.analyzer.replay;

import dev.faultline.models.SchemeType;

/** A model broke the contract of its interface. The message says how. */
public final class SchemeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The fault is a phrase that can follow the scheme's name. */
  public SchemeException(String fault) {
    super(fault);
  }

  /** The same fault, with the name of the scheme that has it. */
  public SchemeException in(SchemeType type) {
    return new SchemeException("the scheme " + type.info().id() + " " + getMessage());
  }
}
