package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import java.util.ArrayList;
import java.util.List;

/**
 * A type of the debug information, without its typedefs. Other types are given by number.
 *
 * @param size 0 when it is incomplete
 * @param target what it points to, or its elements
 * @param members its data members and base classes, without bit fields
 */
public record Type(Kind kind, Qualifier qualifier, long size, long target, List<Member> members) {
  static final Type VOID = new Type(Kind.OPAQUE, Qualifier.NONE, 0, 0, List.of());

  /** A union is opaque, as nothing tells which of its members is in use. */
  public enum Kind {
    SCALAR,
    POINTER,
    REFERENCE,
    ARRAY,
    RECORD,
    OPAQUE
  }

  /** From the weakest to the strongest. */
  public enum Qualifier {
    NONE,
    VOLATILE,
    STD_ATOMIC,
    ATOMIC;

    public Qualifier with(Qualifier other) {
      return compareTo(other) < 0 ? other : this;
    }

    public boolean isAtomic() {
      return this == STD_ATOMIC || this == ATOMIC;
    }
  }

  /** A base class has no name. */
  public record Member(String name, long offset, long type) {}

  static Type of(List<Row> rows) {
    if (rows.isEmpty()) {
      return VOID;
    }
    List<Member> members = new ArrayList<>();
    for (Row row : rows.subList(1, rows.size())) {
      members.add(new Member(row.text(1), row.number(2), row.number(3)));
    }
    Row type = rows.get(0);
    return new Type(
        Kind.valueOf(type.text(1)),
        Qualifier.valueOf(type.text(2)),
        type.number(3),
        type.number(4),
        members);
  }
}
