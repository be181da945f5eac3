package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.ElfFile;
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
  private static final int MAX_LINES = 24;
  private static final int MAX_LINE_BYTES = 1 << 14;
  private static final int MAX_PRAGMA_DISTANCE = 4;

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

  private static final Operation LOAD = new Operation(Kind.LOAD, 0, 0);
  private static final Operation STORE = new Operation(Kind.STORE, 0, 0);

  private final ElfFile elf;
  private final SourceFiles sources;
  private final Map<Long, Unit> units = new HashMap<>();
  private final Map<Frame, Expression> known = new HashMap<>();

  public Expressions(ElfFile elf, SourceFiles sources) {
    this.elf = elf;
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
    SourceText text = frame.line() == 0 ? SourceText.MISSING : sources.text(frame.file());
    if (!text.hasLine(frame.line())) {
      return byFunctionName(frame.function());
    }
    boolean installed = SystemFiles.isHeader(frame.file());
    if ((installed && !text.mentionsAtomics())
        || text.startOf(frame.line() + 1) - text.startOf(frame.line()) > MAX_LINE_BYTES) {
      return Expression.NONE;
    }
    Unit unit = units.computeIfAbsent(unitIndex, index -> Unit.read(elf, index));
    if (!installed) {
      sources.scan(unit.source(), unit.folders());
    }
    sources.scan(frame.file(), unit.folders());
    Expression found = text.mentionsAtomics() ? underPragma(text, frame.line()) : Expression.NONE;
    if (found.operations().isEmpty()) {
      found = atColumn(text, frame, unit);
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
    List<Token> line = text.tokens(frame.line(), frame.line());
    int lineStart = text.startOf(frame.line());
    if (frame.column() == 0) {
      List<Token> expanded = sources.macros().expand(line, frame.file());
      return new Expression(lineStart, expanded, Operations.in(expanded, unit));
    }
    int index = 0;
    while (index < line.size() && line.get(index).end() < lineStart + frame.column()) {
      index++;
    }
    int name = Token.is(line, index, "(") && index > 0 ? index - 1 : index;
    if (name < line.size() && line.get(name).isIdentifier()) {
      String word = line.get(name).text();
      boolean macro = name == index && sources.macros().defines(word);
      if (macro || Builtins.kindOf(word, unit.inC()) != null) {
        return invocation(text, frame, unit, line, name);
      }
    }
    return implicitLoad(line, index, unit);
  }

  private Expression invocation(
      SourceText text, Frame frame, Unit unit, List<Token> line, int name) {
    List<Token> tokens = line;
    if (Token.is(line, name + 1, "(")
        ? Token.partner(line, name + 1) < 0
        : name + 1 == line.size()) {
      tokens = text.tokens(frame.line(), frame.line() + MAX_LINES);
    }
    int last = Token.is(tokens, name + 1, "(") ? Token.partner(tokens, name + 1) : name;
    List<Token> expanded =
        sources.macros().expand(tokens.subList(name, Math.max(name, last) + 1), frame.file());
    List<Operation> operations = Operations.in(expanded, unit);
    if (tokens.get(name).text().startsWith("__") && Builtins.isIntrinsic(tokens.get(name).text())) {
      // The operations in a true builtin's arguments have their own positions.
      operations.removeIf(operation -> operation.start() != 2);
    }
    return new Expression(tokens.get(name).offset(), expanded, operations);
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

  /** An OpenMP atomic's instruction may have the position of the pragma or of its statement. */
  private static Expression underPragma(SourceText text, int line) {
    for (int first = line; first >= Math.max(1, line - MAX_PRAGMA_DISTANCE); first--) {
      List<String> words = text.tokens(first, first).stream().map(Token::text).toList();
      if (words.size() > 3 && words.subList(0, 4).equals(List.of("#", "pragma", "omp", "atomic"))) {
        int next = text.lastLineOfDirective(first) + 1;
        List<Token> statement = text.tokens(next, next + MAX_PRAGMA_DISTANCE);
        List<String> parts = statement.stream().map(Token::text).toList();
        int equals = parts.indexOf("=");
        int end = parts.indexOf(";");
        if (equals < 0 || end < equals || !(words.contains("read") || words.contains("write"))) {
          break;
        }
        Operation operation =
            words.contains("read")
                ? new Operation(Kind.LOAD, equals + 1, end)
                : new Operation(Kind.STORE, 0, equals);
        return new Expression(text.startOf(first), statement.subList(0, end), List.of(operation));
      }
      if (first < line && words.contains(";")) {
        break;
      }
    }
    return Expression.NONE;
  }
}
