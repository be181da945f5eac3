package dev.faultline.reports.digest;

import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.text.Words;
import java.util.List;
import java.util.stream.Collectors;

/** Words a {@link Cure} as an edit that the programmer can make, given who lays the memory out. */
final class CureAdvice {
  private static final int MAX_NAMES = 4;
  private static final int MAX_PADDED_LINES = 1024;

  /** Who decides where a variable lies. */
  private enum Origin {
    /** A global or a local. */
    DECLARATION,
    /** The program calls malloc or mmap. */
    MALLOC,
    /** Of an object or an array: new[] passes on to new, and leaves no frame. */
    NEW,
    /** The buffer of a std::vector. */
    VECTOR,
    /** Any other C++ template, such as a map with its nodes. Only its argument can be changed. */
    TEMPLATE,
    /** A library's compiled code. */
    LIBRARY;

    static Origin of(Variable variable) {
      if (variable.system()) {
        return LIBRARY;
      }
      if (variable.kind() != Variable.Kind.HEAP && variable.kind() != Variable.Kind.MAPPING) {
        return DECLARATION;
      }
      List<SourceFrame> library =
          variable.allocation().stream().takeWhile(SourceFrame::system).toList();
      if (library.stream().anyMatch(frame -> frame.file().contains("/c++/"))) {
        // The outermost is the one that the program called.
        String header = Words.fileName(library.get(library.size() - 1).file());
        return header.contains("vector") ? VECTOR : TEMPLATE;
      }
      return library.stream().anyMatch(frame -> frame.function().startsWith("operator new"))
          ? NEW
          : MALLOC;
    }
  }

  private final LineLayout layout;
  private final int bytes;
  private final Dialect dialect;
  private final Variable variable;
  private final Origin origin;

  CureAdvice(LineLayout layout, int lineBytes) {
    this.layout = layout;
    bytes = lineBytes;
    dialect = Dialect.of(layout.pair);
    variable = layout.occupant.variable();
    origin = Origin.of(variable);
  }

  /** Evenly spaced writes there may as well be to the members of one value. */
  boolean isInTemplate() {
    return origin == Origin.TEMPLATE;
  }

  String padElements(int stride) {
    String array = layout.memberArray().isEmpty() ? name(variable) : layout.memberArray();
    String problem = "Threads write neighbouring " + stride + "-byte elements of " + array + ". ";
    if (origin == Origin.LIBRARY) {
      return problem + ownCopy();
    }
    return problem
        + "Pad each element with %s bytes, to %s: ".formatted(bytes - stride, bytes)
        + dialect.wrap("its type", bytes)
        + "."
        + allocationOfAlignedType();
  }

  String separate() {
    List<Variable> all = layout.contended();
    List<Variable> own = all.stream().filter(each -> Origin.of(each) != Origin.LIBRARY).toList();
    String problem = subject(own.isEmpty() ? all : own) + " needs cache lines of its own. ";
    if (own.isEmpty()) {
      return problem + ownCopy();
    }
    if (own.size() < all.size() && Origin.of(own.get(0)) == Origin.DECLARATION) {
      // Alignment alone would leave room for the library's data behind it.
      return problem + sentence(dialect.wrap("its type", bytes));
    }
    return problem
        + own.stream()
            .map(Origin::of)
            .distinct()
            .map(this::separation)
            .collect(Collectors.joining(" "));
  }

  String split() {
    if (origin == Origin.LIBRARY) {
      return "Threads use different parts of " + name(variable) + ". " + ownCopy();
    }
    if (origin == Origin.TEMPLATE && !namesOwnMembers()) {
      return "A library lays out "
          + name(variable)
          + ", so change the type that it holds: "
          + dialect.wrap("that type", bytes)
          + ". If the threads use different members of it, "
          + dialect.align("each", bytes)
          + "."
          + allocationOfAlignedType();
    }
    return layout.looksLikeArray() ? shares() + largeElements() : members();
  }

  private String separation(Origin of) {
    return switch (of) {
      case DECLARATION -> sentence(dialect.align("each definition", bytes));
      case MALLOC -> sentence(alignedAllocation(of));
      case NEW ->
          sentence(dialect.wrap("its type", bytes))
              + newAligns()
              + " For an array, "
              + alignedAllocation(of)
              + ".";
      case VECTOR ->
          "Have each vector `reserve` %s bytes more than it uses, before it is filled."
              .formatted(bytes);
      case TEMPLATE ->
          "A library allocates it, so change the type that it holds: "
              + dialect.wrap("that type", bytes)
              + "."
              + newAligns();
      case LIBRARY -> ownCopy();
    };
  }

  private String shares() {
    String problem =
        layout.isInterleaved()
            ? "Threads use alternate elements of %s. ".formatted(name(variable))
            : "Two threads' shares meet at %s. ".formatted(where(layout.mainBoundary()));
    if (origin == Origin.VECTOR) {
      return problem
          + "Give each thread one contiguous share, and leave %s unused bytes between the shares."
              .formatted(bytes);
    }
    return problem
        + "Give each thread one contiguous share that is a multiple of %s bytes long. "
            .formatted(bytes)
        + sentence(
            origin == Origin.DECLARATION
                ? dialect.align("the array's declaration", bytes)
                : alignedAllocation(origin));
  }

  /** Two elements that do not fit in a line, such as mutexes, look like the ends of two shares. */
  private String largeElements() {
    return layout.isInterleaved() || variable.size() > (long) MAX_PADDED_LINES * bytes
        ? ""
        : " If a share is one element, " + dialect.wrap("its type", bytes) + ".";
  }

  private String members() {
    List<Integer> boundaries = layout.boundaries();
    List<String> members =
        (boundaries.size() > MAX_NAMES ? List.of(layout.mainBoundary()) : boundaries)
            .stream().map(this::member).toList();
    return "Threads use different parts of %s. Start a new cache line for each: "
            .formatted(name(variable))
        + dialect.align(Words.list(members), bytes)
        + "."
        + allocationOfAlignedType();
  }

  /** A map's key and value are the members of a std::pair, which is not the program's to change. */
  private boolean namesOwnMembers() {
    return layout.looksLikeStruct()
        && !List.of("first", "second").contains(layout.memberAt(layout.mainBoundary()));
  }

  private String member(int offset) {
    String name = layout.memberAt(offset);
    if (!name.isEmpty()) {
      return "the member `" + name + "`";
    }
    return variable.size() == 0
        ? "the variable or member at byte " + offset + " of the line"
        : "the member at byte " + offsetInVariable(offset);
  }

  private String where(int offset) {
    return variable.size() == 0
        ? "byte " + offset + " of a line of " + name(variable)
        : "byte " + offsetInVariable(offset) + " of " + name(variable);
  }

  private long offsetInVariable(int offset) {
    return variable.offset() + offset - layout.occupant.offset();
  }

  /** What else it takes for an aligned type to be aligned in memory. It starts with a space. */
  private String allocationOfAlignedType() {
    if (origin == Origin.MALLOC) {
      return variable.kind() == Variable.Kind.HEAP ? " " + sentence(alignedAllocation(origin)) : "";
    }
    return origin == Origin.DECLARATION ? "" : newAligns();
  }

  private String alignedAllocation(Origin replaced) {
    if (dialect == Dialect.OTHER) {
      return "align the block to %s bytes, and round its size up to a multiple of that"
          .formatted(bytes);
    }
    return "allocate with `aligned_alloc(%1$s, size)`, with the size rounded up to a multiple of %1$s%2$s"
        .formatted(bytes, replaced == Origin.MALLOC ? "" : ", and release with `free`");
  }

  private String newAligns() {
    return dialect == Dialect.OTHER ? "" : " It needs C++17, or `-faligned-new`.";
  }

  private static String ownCopy() {
    return "A library lays this memory out, so have each thread work on a local copy, and write it"
        + " back once.";
  }

  private static String subject(List<Variable> variables) {
    List<String> names = variables.stream().map(CureAdvice::name).distinct().toList();
    if (names.size() == 1) {
      Variable only = variables.get(0);
      return only.kind() == Variable.Kind.HEAP
          ? "Each " + only.name()
          : "The variable " + names.get(0);
    }
    return names.size() <= MAX_NAMES
        ? "Each of " + Words.list(names)
        : "Each of %s and %s more in the line"
            .formatted(String.join(", ", names.subList(0, MAX_NAMES)), names.size() - MAX_NAMES);
  }

  private static String name(Variable variable) {
    return switch (variable.kind()) {
      case HEAP, MAPPING -> "the " + variable.name();
      case STACK -> "data on the " + variable.name();
      case GLOBAL, THREAD_LOCAL, UNKNOWN ->
          variable.name().isEmpty() ? "unnamed data" : variable.name();
    };
  }

  private static String sentence(String command) {
    return Character.toUpperCase(command.charAt(0)) + command.substring(1) + ".";
  }
}
