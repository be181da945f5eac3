package dev.faultline.trace.code;

import java.util.List;
import java.util.Set;

/**
 * What the binary, its debug information and its source say about an instruction.
 *
 * @param frames innermost first, ending with the function that the others are inlined into; empty
 *     when not even a symbol covers it
 * @param order that of its access; on a call, that of the atomic operation which it calls
 * @param member what it accesses, such as {@code box->letter}; or empty
 */
public record InstructionFacts(
    List<Frame> frames, Owner owner, Set<Hint> hints, MemoryOrder order, String member, Gap gap) {
  public static final InstructionFacts UNKNOWN =
      new InstructionFacts(List.of(), Owner.PROGRAM, Set.of());

  public InstructionFacts(List<Frame> frames, Owner owner, Set<Hint> hints) {
    this(frames, owner, hints, MemoryOrder.UNKNOWN, "", Gap.NONE);
  }

  /** Stored by name. */
  public enum Hint {
    /** It is the load or store of an operation that is inlined from an atomics header. */
    ATOMIC_HEADER,
    /** Its source shows it to be the load or store of an atomic builtin, type or pragma. */
    ATOMIC_SOURCE,
    /** It is an atomic load or store inside a threading runtime. */
    ATOMIC_RUNTIME,
    /** A fence: mfence, or a locked no-op on the stack. */
    FENCE,
    /** The load that a loop repeats, at one address, until another thread changes the value. */
    SPIN_READ,
    /** The debug information shows that what it loads or stores has an atomic type. */
    ATOMIC_TYPE,
    /** An acquire fence of the source, which needs no instruction, comes just before it. */
    ACQUIRE_FENCE,
    /** The same for a release fence. */
    RELEASE_FENCE
  }
}
