package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.DebugInfo.LineRow;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.analyzer.describe.source.SourceFiles.Topic;
import dev.faultline.trace.code.MemoryOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds the fences and flushes of the source. On x86 only the strongest has an instruction, but the
 * line table has a row for each. Where other code shares its line, it counts throughout that code.
 */
public final class Fences {
  /** From this release on, clang gives such a fence no row. */
  private static final int CLANG_WITHOUT_ROWS = 16;

  private static final Pattern CLANG = Pattern.compile("clang version (\\d{1,4})");
  private static final List<String> FLUSH = List.of("#", "pragma", "omp", "flush");

  /** It stands before the instructions from {@code start} to {@code last}. */
  private record Fence(long start, long last, MemoryOrder order, boolean inLibrary) {}

  private final DebugInfo debug;
  private final BuiltSources sources;
  private final Map<Long, NavigableMap<Long, List<Fence>>> byUnit = new HashMap<>();

  public Fences(DebugInfo debug, BuiltSources sources) {
    this.debug = debug;
    this.sources = sources;
  }

  /** Whether a token names a fence, or looks like a macro for one. */
  static boolean isName(String word) {
    return word.endsWith("thread_fence")
        || (word.contains("FENCE") && !word.contains("SIGNAL"))
        || (word.endsWith("mb") && word.contains("smp_"))
        || (word.startsWith("\"") && word.contains("omp flush"));
  }

  /** The order of the fences just before an instruction; relaxed when there are none. */
  public MemoryOrder before(long address, Unit unit) {
    MemoryOrder own = MemoryOrder.RELAXED;
    MemoryOrder library = MemoryOrder.RELAXED;
    NavigableMap<Long, List<Fence>> byStart =
        byUnit.computeIfAbsent(unit.index(), index -> byStart(find(unit)));
    for (Fence fence : reaching(byStart, address)) {
      own = fence.inLibrary() ? own : own.with(fence.order());
      library = fence.inLibrary() ? library.with(fence.order()) : library;
    }
    // The line in <atomic> shows no order, and that of its caller does.
    return own == MemoryOrder.RELAXED ? library : own;
  }

  /** Whether the unit can have no fence that {@link #before} misses. */
  public boolean areAllKnown(Unit unit) {
    Matcher clang = CLANG.matcher(unit.producer());
    boolean hasRows =
        clang.find()
            ? Integer.parseInt(clang.group(1)) < CLANG_WITHOUT_ROWS
            : unit.producer().startsWith("GNU");
    String source = sources.locate(unit.source(), unit.index());
    sources.macros(source, unit);
    for (Unit.Source file : unit.sources()) {
      // Without its header, std::atomic_thread_fence cannot be told from other inlined code.
      if (file.path().endsWith("/atomic_base.h")
          && !sources.text(sources.locate(file.path(), unit.index())).hasLine(1)) {
        return false;
      }
    }
    return hasRows || (sources.text(source).hasLine(1) && !sources.mention(Topic.FENCES));
  }

  private static NavigableMap<Long, List<Fence>> byStart(List<Fence> fences) {
    return fences.stream()
        .collect(Collectors.groupingBy(Fence::start, TreeMap::new, Collectors.toList()));
  }

  /** Rows do not overlap, so only those that start here, or last before here, can reach it. */
  private static List<Fence> reaching(NavigableMap<Long, List<Fence>> byStart, long address) {
    List<Fence> found = new ArrayList<>(byStart.getOrDefault(address, List.of()));
    Map.Entry<Long, List<Fence>> earlier = byStart.lowerEntry(address);
    if (earlier != null) {
      found.addAll(earlier.getValue());
      found.removeIf(fence -> fence.last() < address);
    }
    return found;
  }

  private List<Fence> find(Unit unit) {
    List<Fence> fences = new ArrayList<>();
    for (Unit.Source source : unit.sources()) {
      String path = sources.locate(source.path(), unit.index());
      boolean installed = SystemFiles.isHeader(path);
      if (installed && !path.contains("atomic")) {
        continue;
      }
      SourceText text = sources.text(path);
      Macros macros = sources.macros(path, unit);
      if (!(installed ? Topic.FENCES.isIn(text) : sources.mention(Topic.FENCES))) {
        continue;
      }
      Map<Integer, MemoryOrder> byLine = new HashMap<>();
      for (LineRow row : debug.rows(unit, source)) {
        MemoryOrder order =
            byLine.computeIfAbsent(row.line(), line -> onLine(text, line, macros, path));
        if (order != MemoryOrder.RELAXED) {
          fences.add(new Fence(row.start(), row.end(), order, installed));
        }
      }
    }
    if (sources.mention(Topic.FENCES) || !fences.isEmpty()) {
      // A fence that clang merges from two places loses its line, and may be in any such code.
      for (LineRow row : debug.mergedRows(unit)) {
        fences.add(new Fence(row.start(), row.end(), MemoryOrder.UNKNOWN, false));
      }
    }
    return fences;
  }

  private static MemoryOrder onLine(SourceText text, int line, Macros macros, String path) {
    if (!text.hasShortLine(line)) {
      return MemoryOrder.RELAXED;
    }
    List<String> words = text.words(line, line);
    if (words.size() >= FLUSH.size() && words.subList(0, FLUSH.size()).equals(FLUSH)) {
      return words.size() == FLUSH.size() + 1
          ? OrderArguments.ofClause(words.get(FLUSH.size()))
          : MemoryOrder.SEQ_CST;
    }
    MemoryOrder order = MemoryOrder.RELAXED;
    List<Token> tokens = macros.expand(text.tokens(line, line), path);
    for (int i = 0; i < tokens.size(); i++) {
      String word = tokens.get(i).text();
      // A macro is left unexpanded when its arguments go on in the next line.
      if (isName(word) || macros.leadsTo(word, path, Fences::isName)) {
        List<List<Token>> arguments =
            word.endsWith("thread_fence") ? Token.argumentsOf(tokens, i) : null;
        order =
            order.with(
                arguments == null
                    ? MemoryOrder.UNKNOWN
                    : OrderArguments.of(arguments.get(0), Map.of()));
      }
    }
    return order;
  }
}
