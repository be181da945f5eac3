package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.analyzer.describe.source.SourceFiles.Topic;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.MemoryOrder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads from the source which memory order an access has, or that it is not atomic at all. */
public final class SourceOrders {
  private static final Set<String> STATEMENTS = Set.of("if", "while", "for", "switch", "return");
  private static final Pattern NOT_PLAIN =
      Pattern.compile("(?i).*atomic.*|__sync_.*|(__)?(asm|volatile)(__)?|#|_Pragma|reduction");

  private final BuiltSources sources;

  public SourceOrders(BuiltSources sources) {
    this.sources = sources;
  }

  /**
   * The order of the builtin or pragma at a position. Several that share it are joined.
   *
   * @param object the name of what is accessed, or empty
   * @param parameters those of the enclosing function that have constant values
   * @param failed whether to give a compare-exchange only its order for a failure
   */
  public MemoryOrder ofBuiltin(
      Frame frame,
      Unit unit,
      boolean writes,
      String object,
      Map<String, Long> parameters,
      boolean failed) {
    SourceText text = trusted(frame);
    if (!text.hasShortLine(frame.line())) {
      return MemoryOrder.UNKNOWN;
    }
    Macros macros = sources.macros(frame.file(), unit);
    AtomicPragma pragma = AtomicPragma.over(text, frame.line());
    if (pragma != null) {
      return pragma.order(
          sources.mention(Topic.DEFAULT_ORDER) ? MemoryOrder.UNKNOWN : MemoryOrder.RELAXED);
    }
    List<Token> tokens =
        macros.expand(text.invocationAt(frame.line(), frame.column()), frame.file());
    MemoryOrder order = null;
    int endOfObject = 0;
    for (int i = 0; i < tokens.size(); i++) {
      String name = tokens.get(i).text();
      List<List<Token>> arguments = Builtins.mayName(name) ? Token.argumentsOf(tokens, i) : null;
      if (arguments != null && !name.contains("fence")) {
        endOfObject = Math.max(endOfObject, i + 2 + arguments.get(0).size());
        if (writes != name.contains("load")) {
          order = join(order, ofBuiltinCall(name, arguments, parameters, failed));
        }
      } else if (Assembly.isKeyword(name) || (name.equals(object) && i >= endOfObject)) {
        // The access may as well be this one, and an _Atomic that is simply used is seq_cst.
        return MemoryOrder.UNKNOWN;
      }
    }
    return order == null ? MemoryOrder.UNKNOWN : order;
  }

  /** The order that is passed to a function of {@code <atomic>} which is called at a position. */
  public MemoryOrder ofLibraryCall(
      Frame frame, Unit unit, String function, Map<String, Long> parameters, boolean failed) {
    SourceText text = trusted(frame);
    if (!text.hasShortLine(frame.line())) {
      return MemoryOrder.UNKNOWN;
    }
    Macros macros = sources.macros(frame.file(), unit);
    List<Token> call = text.invocationAt(frame.line(), frame.column());
    if (call.isEmpty() || !macros.defines(call.get(0).text())) {
      call = text.nextCall(frame.line(), frame.column(), function);
    }
    List<Token> tokens = macros.expand(call, frame.file());
    MemoryOrder order = null;
    for (int i = 0; i < tokens.size(); i++) {
      List<List<Token>> arguments =
          tokens.get(i).is(function) ? Token.argumentsOf(tokens, i) : null;
      if (arguments != null) {
        int count = arguments.get(0).isEmpty() ? 0 : arguments.size();
        int orders = count - operandsOf(function);
        order = join(order, ofLast(failed ? Math.min(1, orders) : orders, arguments, parameters));
      }
    }
    return order == null ? MemoryOrder.UNKNOWN : order;
  }

  /** Whether a line names an object, and has nothing that could make its access special. */
  public boolean showsPlainAccess(Frame frame, Unit unit, String object) {
    SourceText text = trusted(frame);
    if (frame.column() == 0
        || !text.hasShortLine(frame.line())
        || AtomicPragma.over(text, frame.line()) != null) {
      return false;
    }
    Macros macros = sources.macros(frame.file(), unit);
    List<Token> invoked = text.invocationAt(frame.line(), frame.column());
    if (Token.is(invoked, 1, "(") && !macros.defines(invoked.get(0).text())) {
      // No access has the position of a call, so this is a macro whose header was not found.
      return false;
    }
    List<Token> line = macros.expand(text.tokens(frame.line(), frame.line()), frame.file());
    Predicate<Token> special = token -> NOT_PLAIN.matcher(token.text()).matches();
    return line.stream().anyMatch(token -> token.is(object))
        && line.stream().noneMatch(special)
        && macros.expand(invoked, frame.file()).stream().noneMatch(special);
  }

  /**
   * The same for an access that the compiler has merged from several lines, and left without one.
   *
   * @param nearby the lines of the code around it, between which the merged ones lie
   */
  public boolean showsPlainAccesses(List<Frame> nearby, Unit unit, String object, boolean stores) {
    if (nearby.isEmpty()
        || nearby.stream().anyMatch(other -> !other.file().equals(nearby.get(0).file()))) {
      return false;
    }
    SourceText text = trusted(nearby.get(0));
    String file = nearby.get(0).file();
    int first = nearby.stream().mapToInt(Frame::line).min().orElseThrow();
    int last = nearby.stream().mapToInt(Frame::line).max().orElseThrow();
    boolean named = false;
    for (int number = first; number <= last; number++) {
      if (!text.hasShortLine(number) || text.isDirective(number)) {
        return false;
      }
      List<Token> line = sources.macros(file, unit).expand(text.tokens(number, number), file);
      boolean names = line.stream().anyMatch(token -> token.is(object));
      boolean isHeading = number == first && line.stream().noneMatch(token -> token.is(";"));
      if ((names
              && !isHeading
              && line.stream().anyMatch(token -> NOT_PLAIN.matcher(token.text()).matches()))
          || (!isHeading && isPassedOn(line, object))
          || Operations.in(line, unit).stream()
              .anyMatch(operation -> stores == (operation.kind() != Expression.Kind.LOAD))) {
        return false;
      }
      named |= names && !isHeading;
    }
    return named;
  }

  /** Whether a call gets the object, and may have been inlined with an atomic access to it. */
  private static boolean isPassedOn(List<Token> line, String object) {
    boolean inCall = false;
    for (int i = 0; i < line.size(); i++) {
      Token token = line.get(i);
      if (inCall && token.is(object)) {
        return true;
      }
      inCall |=
          token.isIdentifier() && Token.is(line, i + 1, "(") && !STATEMENTS.contains(token.text());
    }
    return false;
  }

  /** A weak order can only add findings, so it is never taken from a file that may have changed. */
  private SourceText trusted(Frame frame) {
    return sources.gapOf(frame.file()) == Gap.NONE
        ? sources.text(frame.file())
        : SourceText.MISSING;
  }

  private static MemoryOrder ofBuiltinCall(
      String name, List<List<Token>> arguments, Map<String, Long> parameters, boolean failed) {
    if (Builtins.isDeclared(name)
        || name.startsWith("__sync_")
        || name.startsWith("g_")
        || name.endsWith("_init")) {
      return MemoryOrder.UNKNOWN;
    } else if (name.startsWith("atomic_") && !name.endsWith("_explicit")) {
      // Projects give their own macros such names too.
      return Builtins.isStandard(name) ? MemoryOrder.SEQ_CST : MemoryOrder.UNKNOWN;
    }
    return ofLast(name.contains("compare_exchange") && !failed ? 2 : 1, arguments, parameters);
  }

  /** Joins the orders in the last few arguments. */
  private static MemoryOrder ofLast(
      int count, List<List<Token>> arguments, Map<String, Long> parameters) {
    if (count < 0 || count > arguments.size()) {
      return MemoryOrder.UNKNOWN;
    }
    MemoryOrder order = count == 0 ? MemoryOrder.SEQ_CST : MemoryOrder.RELAXED;
    for (List<Token> argument : arguments.subList(arguments.size() - count, arguments.size())) {
      order = order.with(OrderArguments.of(argument, parameters));
    }
    return order;
  }

  /** How many arguments come before the orders. */
  private static int operandsOf(String function) {
    int object = function.startsWith("atomic_") ? 1 : 0;
    if (function.contains("compare_exchange")) {
      return object + 2;
    }
    boolean hasValue =
        function.contains("store") || function.contains("exchange") || function.contains("fetch_");
    return object + (hasValue ? 1 : 0);
  }

  private static MemoryOrder join(@Nullable MemoryOrder first, MemoryOrder second) {
    return first == null ? second : first.with(second);
  }
}
