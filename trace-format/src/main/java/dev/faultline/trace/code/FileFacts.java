package dev.faultline.trace.code;

import java.util.List;

/**
 * What an ELF file says about itself. Addresses are the file's own, without the bias.
 *
 * @param system whether it is a system library
 * @param data its writable static storage, without overlaps; a library's variable that was copied
 *     into the program, such as stdout, belongs to that library
 * @param variables its data symbols
 * @param atomics the bytes of static storage that have an atomic type
 */
public record FileFacts(
    String buildId,
    boolean system,
    boolean hasSymbols,
    boolean hasDebugInfo,
    List<Storage> data,
    List<Symbol> variables,
    List<Symbol> atomics,
    ThreadLocals threadLocals) {

  /** One with no thread-local storage. */
  public FileFacts(
      String buildId,
      boolean system,
      boolean hasSymbols,
      boolean hasDebugInfo,
      List<Storage> data,
      List<Symbol> variables,
      List<Symbol> atomics) {
    this(buildId, system, hasSymbols, hasDebugInfo, data, variables, atomics, ThreadLocals.NONE);
  }

  public static final FileFacts UNKNOWN =
      new FileFacts("", false, false, false, List.of(), List.of(), List.of());

  /** A stretch of static storage with one owner. */
  public record Storage(long address, long size, Owner owner) {}

  /** A named stretch of static storage. The name is demangled. */
  public record Symbol(String name, long address, long size) {}

  /** The block that each thread gets a copy of. A variable's address is its offset there. */
  public record ThreadLocals(long size, long alignment, List<Symbol> variables) {
    public static final ThreadLocals NONE = new ThreadLocals(0, 1, List.of());
  }
}
