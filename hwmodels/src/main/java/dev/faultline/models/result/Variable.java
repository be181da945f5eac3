package dev.faultline.models.result;

import java.util.List;

/**
 * The storage that holds an address.
 *
 * @param name a symbol, or a phrase such as "heap block from main.c:12" or "stack of thread 2"
 * @param offset of the address within it
 * @param size 0 when unknown
 * @param allocation the call stack that allocated a heap block or a mapping
 * @param system whether a system library declared or allocated it
 */
public record Variable(
    Kind kind, String name, long offset, long size, List<SourceFrame> allocation, boolean system) {
  public static final Variable UNKNOWN = new Variable(Kind.UNKNOWN, "", 0, 0, List.of());

  /** One of the program's own. */
  public Variable(Kind kind, String name, long offset, long size, List<SourceFrame> allocation) {
    this(kind, name, offset, size, allocation, false);
  }

  /** Where it lives. */
  public enum Kind {
    GLOBAL,
    HEAP,
    STACK,
    MAPPING,
    THREAD_LOCAL,
    UNKNOWN
  }

  /** The {@code variable} column: the name, with the offset when there is one. */
  public String label() {
    return offset == 0 ? name : name + "+" + offset;
  }
}
