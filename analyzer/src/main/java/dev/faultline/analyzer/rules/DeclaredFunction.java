package dev.faultline.analyzer.rules;

/**
 * A function that a rules file declares to be a lock, a hand-over or an allocator.
 *
 * @param name as in the source, without parameters
 * @param argument which argument, from 1, holds the object, the size or the block; 0 for a lock or
 *     hand-over that takes none
 */
public record DeclaredFunction(Role role, String name, int argument) {
  /** What a call does. */
  public enum Role {
    LOCK,
    UNLOCK,
    READ_LOCK,
    READ_UNLOCK,
    HAPPENS_BEFORE,
    HAPPENS_AFTER,
    ALLOCATOR,
    DEALLOCATOR
  }

  /** The form that a trace keeps, to tell whether the function was hooked while recording. */
  public String key() {
    return role + " " + name + " " + argument;
  }
}
