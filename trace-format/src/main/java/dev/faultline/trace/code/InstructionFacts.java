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

  /** Whether it is the load or store of an atomic operation, although it has no lock prefix. */
  public boolean isAtomic() {
    return hints.contains(Hint.ATOMIC_HEADER)
        || hints.contains(Hint.ATOMIC_SOURCE)
        || hints.contains(Hint.ATOMIC_TYPE)
        || hints.contains(Hint.ATOMIC_RUNTIME);
  }

  /** The file that its gap concerns: a source file, or else the binary that is given. */
  public String fileOfGap(String binary) {
    if (gap != Gap.NO_SOURCE && gap != Gap.CHANGED_SOURCE) {
      return binary;
    }
    for (Frame frame : frames) {
      if (!frame.system()) {
        return frame.file();
      }
    }
    return frames.isEmpty() ? binary : frames.get(frames.size() - 1).file();
  }

  // The generated forms take longer to start than a short run spends in them.
  @Override
  public boolean equals(Object other) {
    return this == other
        || (other instanceof InstructionFacts that
            && owner == that.owner
            && order == that.order
            && gap == that.gap
            && frames.equals(that.frames)
            && hints.equals(that.hints)
            && member.equals(that.member));
  }

  @Override
  public int hashCode() {
    return frames.hashCode() * 31 + member.hashCode();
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
    /** The debug information shows that what it loads or stores is volatile. */
    VOLATILE_TYPE,
    /** An acquire fence of the source, which needs no instruction, comes just before it. */
    ACQUIRE_FENCE,
    /** The same for a release fence. */
    RELEASE_FENCE,
    /** It is atomic, with the memory order of the call that led to it. */
    ORDER_FROM_CALL,
    /** It calls a function of the C++ atomics header that was not inlined. */
    ATOMIC_CALL,
    /** It asks for the OpenMP thread number, which only the compiler wanted to know. */
    COMPILER_ASKS_THREAD,
    /** It is a compare-exchange whose memory order is relaxed when it fails. */
    RELAXED_ON_FAILURE,
    /** It loads what the source reads only under a condition, whether or not that holds. */
    SPECULATED,
    /**
     * It lies in one of the OpenMP sections that Clang runs one after the other with no call
     * between them. Neighbours have different hints.
     */
    EVEN_SECTION,
    ODD_SECTION
  }
}
