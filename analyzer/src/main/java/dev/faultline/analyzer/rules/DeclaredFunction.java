package dev.faultline.analyzer.rules;

/**
 * A function that a rules file declares to be a lock, a hand-over or an allocator, or a macro that
 * it declares to be an atomic access.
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
    DEALLOCATOR,
    ATOMIC_LOAD,
    ATOMIC_STORE;

    /** Whether it is found in the sources, and not by its calls. */
    public boolean isMacro() {
      return this == ATOMIC_LOAD || this == ATOMIC_STORE;
    }
  }

  /** The form that a trace keeps, to tell whether the function was hooked while recording. */
  public String key() {
    return role + " " + name + " " + argument;
  }
}
