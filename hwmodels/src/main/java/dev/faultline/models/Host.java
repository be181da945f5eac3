package dev.faultline.models;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Variable;
import org.jspecify.annotations.Nullable;

/** What the analyzer offers a scheme. */
public interface Host {
  /** Stands for a site or a thread that a model cannot name. */
  int UNKNOWN = -1;

  /** Extra facts about an exception, gathered the first time that its sites raise. */
  interface Detail {
    /**
     * Adds an access or instruction, such as a region's bound or another member of a cycle. The
     * role is a sentence that stands alone, such as "the region starts here".
     */
    Detail related(String role, int thread, long site);

    /** Adds a sentence. */
    Detail note(String text);
  }

  /** Begins an exception, which {@link ExceptionDraft#raise} then counts. */
  default ExceptionDraft exception(ExceptionKind kind) {
    return new ExceptionDraft(this).of(kind);
  }

  /** Receives the parts of a finished {@link #exception}, which is the clearer way to give them. */
  @Nullable Detail raise(
      ExceptionKind kind,
      long address,
      int size,
      int thread,
      long site,
      int otherThread,
      long otherSite);

  /** The seed of this replay, and the only source of randomness that a model may use. */
  long seed();

  /** The number of threads in the trace, which bounds {@link ModelThread#id}. */
  int threadCount();

  /**
   * The most memory that the program held at once: its files' images, heap blocks, mappings and
   * stacks, touched or not. A text trace has none.
   */
  default long peakFootprint() {
    return 0;
  }

  /** The variable that holds the address at this moment of the replay. It allocates. */
  Variable variableAt(long address);

  /** The source position and call stack of a site. It allocates. */
  AccessSite describe(int thread, long site);

  /**
   * What the source calls the object that a site accesses, such as {@code box->letter}; or empty.
   */
  default String member(long site) {
    return "";
  }
}
