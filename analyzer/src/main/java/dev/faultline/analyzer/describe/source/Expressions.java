package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.analyzer.describe.source.Expression.Kind;
import dev.faultline.analyzer.describe.source.Expression.Operation;
import dev.faultline.trace.code.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Finds the atomic expression at a source position.
 *
 * <p>gcc and clang give a builtin's instruction the position of its name or its parenthesis, and
 * give everything in a macro, arguments included, the position of the macro's name.
 */
public final class Expressions {
  private static final Pattern LIBRARY_LOAD =
      Pattern.compile(
          "std::(__1::)?(__cxx_atomic_load|__libcpp_(atomic|acquire|relaxed)_load|__atomic_impl::load"
              + "|(atomic|__atomic_base)<.*>::(load|operator [^=]+)|atomic_flag::test)(<.*>)?");
  private static final Pattern LIBRARY_STORE =
      Pattern.compile(
          "std::(__1::)?(__cxx_atomic_store|__libcpp_(atomic|relaxed)_store|__atomic_impl::store"
              + "|(atomic|__atomic_base)<.*>::store|atomic_flag::clear)(<.*>)?");

  /** libstdc++ updates its atomic counts with plain code while there is only one thread. */
  private static final Pattern LIBRARY_UPDATE =
      Pattern.compile("__gnu_cxx::__(exchange_and|atomic)_add_single");

  private static final Pattern RUST_ACCESS =
      Pattern.compile("core::sync::atomic::atomic_(load|store)\\b.*");

  private static final Operation LOAD = new Operation(Kind.LOAD, 0, 0);
  private static final Operation STORE = new Operation(Kind.STORE, 0, 0);

  private final DebugInfo debug;
  private final BuiltSources sources;
  private final Map<Frame, Expression> known = new HashMap<>();

  public Expressions(DebugInfo debug, BuiltSources sources) {
    this.debug = debug;
    this.sources = sources;
  }

  public Expression at(Place place) {
    return place.frames().isEmpty()
        ? Expression.NONE
        : known.computeIfAbsent(place.frames().get(0), frame -> find(frame, place.unit()));
  }

  private Expression find(Frame frame, long unitIndex) {
    if (frame.function().endsWith("_single")
        && LIBRARY_UPDATE.matcher(frame.function()).matches()) {
      return new Expression(0, List.of(), List.of(LOAD, STORE));
    }
    if (frame.function().startsWith("core::") && RUST_ACCESS.matcher(frame.function()).matches()) {
      return new Expression(
          0, List.of(), List.of(frame.function().contains("::atomic_load") ? LOAD : STORE));
    }
    SourceText text = frame.line() == 0 ? SourceText.MISSING : sources.text(frame.file());
    if (!text.hasLine(frame.line())) {
      return byFunctionName(frame.function());
    }
    boolean installed = SystemFiles.isHeader(frame.file());
    if ((installed && !text.mentionsAtomics()) || !text.hasShortLine(frame.line())) {
      return Expression.NONE;
    }
    Expression found = underPragma(text, frame.line());
    if (found.operations().isEmpty()) {
      found = atColumn(text, frame, debug.unit(unitIndex));
    }
    return found.operations().isEmpty() ? Expression.NONE : found;
  }

  /** Without the header's text, the standard library's functions are known by name. */
  public static Expression byFunctionName(String function) {
    if (function.contains("atomic") || function.contains("__libcpp")) {
      if (LIBRARY_LOAD.matcher(function).matches()) {
        return new Expression(0, List.of(), List.of(LOAD));
      } else if (LIBRARY_STORE.matcher(function).matches()) {
        return new Expression(0, List.of(), List.of(STORE));
      }
    }
    return Expression.NONE;
  }

  private Expression atColumn(SourceText text, Frame frame, Unit unit) {
    Macros macros = sources.macros(frame.file(), unit);
    List<Token> line = text.tokens(frame.line(), frame.line());
    if (frame.column() == 0) {
      List<Token> expanded = macros.expand(line, frame.file());
      return new Expression(text.startOf(frame.line()), expanded, Operations.in(expanded, unit));
    }
    int index = text.indexAt(line, frame.line(), frame.column());
    List<Token> invoked = text.invocationAt(frame.line(), frame.column());
    String word = invoked.isEmpty() ? "" : invoked.get(0).text();
    if (Assembly.isKeyword(word)) {
      List<Token> statement =
          macros.expand(text.statementAt(frame.line(), frame.column()), frame.file());
      return new Expression(
          invoked.get(0).offset(), statement, Operations.builtins(statement, unit));
    }
    if (!(Token.is(line, index, word) && macros.defines(word))
        && Builtins.kindOf(word, unit.inC()) == null) {
      return implicitLoad(line, index, unit);
    }
    List<Token> expanded = macros.expand(invoked, frame.file());
    List<Operation> operations = Operations.in(expanded, unit);
    if (word.startsWith("__") && Builtins.isIntrinsic(word)) {
      // The operations in a true builtin's arguments have their own positions.
      operations.removeIf(operation -> operation.start() != 2);
    }
    return new Expression(invoked.get(0).offset(), expanded, operations);
  }

  /** The compilers disagree about which token of {@code p->flag} stands for its load. */
  private static Expression implicitLoad(List<Token> line, int index, Unit unit) {
    Expression outermost = Expression.NONE;
    for (Operation load : Operations.implicitLoads(line, unit)) {
      if (index >= load.start() && index < load.end()) {
        List<Token> tokens = line.subList(load.start(), load.end());
        outermost =
            new Expression(tokens.get(0).offset(), tokens, Operations.implicitLoads(tokens, unit));
      }
    }
    return outermost;
  }

  private static Expression underPragma(SourceText text, int line) {
    AtomicPragma pragma = AtomicPragma.over(text, line);
    if (pragma == null
        || !(pragma.clauses().contains("read") || pragma.clauses().contains("write"))) {
      return Expression.NONE;
    }
    int next = text.lastLineOfDirective(pragma.line()) + 1;
    List<Token> statement = text.tokens(next, next + AtomicPragma.MAX_DISTANCE);
    List<String> parts = statement.stream().map(Token::text).toList();
    int equals = parts.indexOf("=");
    int end = parts.indexOf(";");
    if (equals < 0 || end < equals) {
      return Expression.NONE;
    }
    Operation operation =
        pragma.clauses().contains("read")
            ? new Operation(Kind.LOAD, equals + 1, end)
            : new Operation(Kind.STORE, 0, equals);
    return new Expression(
        text.startOf(pragma.line()), statement.subList(0, end), List.of(operation));
  }
}
