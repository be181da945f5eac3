package dev.faultline.models;

/** What a library call does to memory by the language's rules, though no instruction does it. */
public enum Implied {
  /** It needs the bytes as they are: it uses a mutex, or looks into the environment. */
  READ,
  /**
   * It initialises or destroys a mutex, closes a file, or changes hidden state of the C library.
   */
  WRITE,
  /** It frees a heap block, which counts as a write of all its bytes. */
  FREE,
  /** The allocator gives the thread bytes that the thread itself has freed. */
  REUSE,
  /** It allocates a heap block, whose history then begins with a write of all its bytes. */
  ALLOCATE
}
