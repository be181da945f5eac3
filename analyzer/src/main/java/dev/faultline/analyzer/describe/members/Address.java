package dev.faultline.analyzer.describe.members;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.Type;
import dev.faultline.analyzer.describe.binary.Type.Kind;
import dev.faultline.analyzer.describe.binary.Type.Member;
import dev.faultline.analyzer.describe.binary.Type.Qualifier;
import org.jspecify.annotations.Nullable;

/**
 * An address, as an offset from an object of known type.
 *
 * @param path names the object, or with {@code pointed} the pointer to it
 * @param indexed whether an unknown amount is added as well
 */
record Address(Type type, long offset, String path, boolean pointed, boolean indexed) {
  private static final int MAX_DEPTH = 32;

  /** The innermost object at an address, and the qualifiers of all that hold it. */
  private record Leaf(Address address, Qualifier qualifier) {}

  static Address ofVariable(String name, Type type, long offset) {
    return new Address(type, offset, isReserved(name) ? "" : name, false, false);
  }

  Address plus(long bytes, boolean andMore) {
    return new Address(type, offset + bytes, path, pointed, indexed || andMore);
  }

  /** Whether a better name may be found elsewhere. */
  boolean isPoorlyNamed() {
    return path.isEmpty() || path.equals("this");
  }

  /** Where the pointer that is stored here points. */
  @Nullable Address followed(DebugInfo debug) {
    Leaf leaf = leaf(debug);
    Kind kind = leaf == null ? Kind.OPAQUE : leaf.address.type.kind();
    if (leaf == null
        || leaf.address.offset != 0
        || (kind != Kind.POINTER && kind != Kind.REFERENCE)) {
      return null;
    }
    Type target = debug.type(leaf.address.type.target());
    return target.size() == 0
        ? null
        : new Address(target, 0, leaf.address.expression(), kind == Kind.POINTER, false);
  }

  @Nullable Accessed accessed(int size, DebugInfo debug) {
    Leaf leaf = leaf(debug);
    if (leaf == null) {
      return null;
    }
    Address object = leaf.address;
    boolean whole =
        object.offset == 0
            && object.type.size() == size
            && (object.type.kind() != Kind.OPAQUE || leaf.qualifier.isAtomic());
    if (object.pointed && object.type.size() == 1 && !whole) {
      // A pointer to bytes says nothing about a wider access.
      return null;
    }
    boolean spansOthers = object.offset + size > object.type.size() && !object.path.endsWith("]");
    String expression = object.isPoorlyNamed() || spansOthers ? "" : object.expression();
    return new Accessed(expression, lastWord(expression), leaf.qualifier, whole, object.indexed);
  }

  private @Nullable Leaf leaf(DebugInfo debug) {
    Address at = this;
    if (pointed && type.kind() != Kind.RECORD && (offset != 0 || indexed)) {
      // A library's or a macro's pointer to one member does not lead to its neighbours.
      at = isPoorlyNamed() ? null : element(type);
      at = at == null ? null : at.plus(0, !indexed);
    }
    Qualifier qualifier = Qualifier.NONE;
    for (int depth = 0; at != null && depth < MAX_DEPTH; depth++) {
      qualifier = qualifier.with(at.type.qualifier());
      if (at.type.kind() == Kind.ARRAY) {
        at = at.element(debug.type(at.type.target()));
      } else if (at.type.kind() == Kind.RECORD && !qualifier.isAtomic()) {
        at = at.member(debug);
      } else {
        return at.offset >= 0 && at.offset < at.type.size() ? new Leaf(at, qualifier) : null;
      }
    }
    return null;
  }

  private @Nullable Address element(Type element) {
    if (element.size() <= 0 || (!pointed && type.size() > 0 && offset >= type.size())) {
      return null;
    }
    String name = path.isEmpty() ? "" : parenthesised() + "[]";
    return new Address(element, Math.floorMod(offset, element.size()), name, false, false);
  }

  /** An empty base class shares its offset with a member, so the widest is taken. */
  private @Nullable Address member(DebugInfo debug) {
    Member found = null;
    long widest = -1;
    for (Member member : type.members()) {
      if (member.offset() <= offset) {
        Type inner = debug.type(member.type());
        boolean flexible = inner.kind() == Kind.ARRAY && inner.size() == 0;
        long size = inner.kind() == Kind.RECORD && inner.members().isEmpty() ? 0 : inner.size();
        if ((flexible || offset - member.offset() < size) && size >= widest) {
          found = member;
          widest = size;
        }
      }
    }
    if (found == null) {
      return null;
    }
    Type inner = debug.type(found.type());
    String name = nameInSource(found.name());
    if (name.isEmpty()) {
      return new Address(
          inner, offset - found.offset(), path, pointed && inner.kind() == Kind.RECORD, indexed);
    }
    String joint = !pointed ? "." : indexed && inner.kind() != Kind.ARRAY ? "[]." : "->";
    String longer = path.isEmpty() ? name : parenthesised() + joint + name;
    return new Address(inner, offset - found.offset(), longer, false, indexed);
  }

  private String expression() {
    return pointed && !path.isEmpty() ? "*" + path : path;
  }

  private String parenthesised() {
    return path.startsWith("*") ? "(" + path + ")" : path;
  }

  /** The standard library's own members have none. gcc puts "__" before a lambda's captures. */
  private static String nameInSource(String member) {
    if (member.startsWith("_M_") || member.startsWith("_vptr")) {
      return "";
    } else if (member.startsWith("__")) {
      return member.endsWith("_") ? "" : member.substring(2);
    }
    return member;
  }

  private static boolean isReserved(String variable) {
    return variable.startsWith("__") || variable.startsWith(".");
  }

  private static String lastWord(String expression) {
    int end = expression.length();
    while (end > 0 && !Character.isJavaIdentifierPart(expression.charAt(end - 1))) {
      end--;
    }
    int start = end;
    while (start > 0 && Character.isJavaIdentifierPart(expression.charAt(start - 1))) {
      start--;
    }
    return expression.substring(start, end);
  }
}
