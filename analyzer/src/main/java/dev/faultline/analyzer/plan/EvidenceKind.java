package dev.faultline.analyzer.plan;

import dev.faultline.trace.code.InstructionFacts.Hint;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What an access shows about the bytes that it touches. */
public enum EvidenceKind {
  NONE(null, ""),
  LOCKED(null, "the target of a locked instruction"),
  ATOMIC_HEADER(Hint.ATOMIC_HEADER, "accessed by code from an atomics header"),
  ATOMIC_SOURCE(Hint.ATOMIC_SOURCE, "accessed atomically in the source"),
  ATOMIC_TYPE(Hint.ATOMIC_TYPE, "of an atomic type"),
  ATOMIC_RUNTIME(Hint.ATOMIC_RUNTIME, "awaited by the threading runtime"),
  /** They are not atomic, but a loop waits on them. */
  FLAG(Hint.SPIN_READ, "");

  private static final EvidenceKind[] ALL = values();

  public final String reason;

  private final @Nullable Hint hint;

  EvidenceKind(@Nullable Hint hint, String reason) {
    this.hint = hint;
    this.reason = reason;
  }

  /** The strongest that an instruction has. */
  static EvidenceKind of(boolean locked, Set<Hint> hints) {
    if (hints.contains(Hint.FENCE)) {
      return NONE;
    }
    for (int i = 0; !locked && i < ALL.length && !hints.isEmpty(); i++) {
      if (ALL[i].hint != null && hints.contains(ALL[i].hint)) {
        return ALL[i];
      }
    }
    return locked ? LOCKED : NONE;
  }

  /** Unoptimised code moves an atomic's value through temporaries on the same source line. */
  public static EvidenceKind onOwnStack(Set<Hint> hints) {
    if (hints.contains(Hint.ATOMIC_RUNTIME)) {
      return ATOMIC_RUNTIME;
    }
    return hints.contains(Hint.SPIN_READ) ? FLAG : NONE;
  }
}
