package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.rules.DeclaredFunction;
import java.io.File;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The source files that are at hand, and the macros that they and their headers define. */
public final class SourceFiles {
  /** What a source may say that changes the meaning of code elsewhere in it. */
  enum Topic {
    FENCES("thread_fence", "omp flush", "FENCE", "smp_"),
    DEFAULT_ORDER("atomic_default_mem_order"),
    /** GCC keeps the copies for scans and task reductions by thread number. */
    THREAD_NUMBER("thread_num", "inscan", "task,", "task ,");

    private final String words;

    Topic(String... words) {
      this.words = String.join("\n", words);
    }

    boolean isIn(SourceText text) {
      return words.lines().anyMatch(text::contains);
    }
  }

  private static final int MAX_OPEN_TEXTS = 128;
  private static final int MAX_SCANNED_FILES = 5000;
  private static final int ANCESTORS_SEARCHED = 3;
  private static final Pattern INCLUDED = Pattern.compile("\\s*[<\"]([^>\"\\n]+)");

  /** Installed headers are many and large. These are the ones that wrap atomics in macros. */
  private static final Pattern INSTALLED_ATOMICS =
      Pattern.compile("(?!stdatomic)(.*atomic.*\\.h|ck_.*|urcu.*)");

  private static final List<String> INSTALLED_FOLDERS =
      List.of("/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include");

  private final Map<String, SourceText> texts = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, Boolean> exists = new HashMap<>();
  private final Set<String> scanned = new HashSet<>();
  private final Set<Topic> mentioned = EnumSet.noneOf(Topic.class);
  private final Macros macros = new Macros();

  private final List<String> declaredNames;

  /** Takes the macros that rules declare to be atomic accesses. */
  public SourceFiles(List<DeclaredFunction> declared) {
    declaredNames = declared.stream().map(DeclaredFunction::name).toList();
    for (DeclaredFunction macro : declared) {
      macros.rename(
          macro.name(),
          macro.role() == DeclaredFunction.Role.ATOMIC_LOAD
              ? Builtins.DECLARED_LOAD
              : Builtins.DECLARED_STORE);
    }
  }

  SourceText text(String path) {
    SourceText text = texts.computeIfAbsent(path, file -> SourceText.read(file, declaredNames));
    if (texts.size() > MAX_OPEN_TEXTS) {
      texts.remove(texts.keySet().iterator().next());
    }
    return text;
  }

  boolean mention(Topic topic) {
    return mentioned.contains(topic);
  }

  Macros macros() {
    return macros;
  }

  /**
   * Learns the macros of a file and of what it includes. The compiler's search path is not
   * recorded, so the unit's folders stand in for it, with the usual places near the file and near
   * the first folder, which is where the compiler ran.
   */
  void scan(String path, List<String> unitFolders) {
    if (!scanned.add(path)) {
      return;
    }
    Set<String> folders = new LinkedHashSet<>(unitFolders);
    folders.removeIf(folder -> SystemFiles.isHeader(folder.concat("/")));
    addNeighbours(new File(path).getParentFile(), folders);
    if (!unitFolders.isEmpty()) {
      addNeighbours(new File(unitFolders.get(0)), folders);
    }
    Deque<String> pending = new ArrayDeque<>(List.of(path));
    while (!pending.isEmpty() && scanned.size() <= MAX_SCANNED_FILES) {
      String file = pending.remove();
      SourceText text = text(file);
      text.directives("define").forEach(definition -> macros.define(file, definition));
      text.directives("if").forEach(macros::tested);
      for (Topic topic : Topic.values()) {
        if (!SystemFiles.isHeader(file) && topic.isIn(text)) {
          mentioned.add(topic);
        }
      }
      for (String include : text.directives("include")) {
        String header = resolve(include, file, folders);
        if (header != null && scanned.add(header)) {
          pending.add(header);
        }
      }
    }
  }

  private static void addNeighbours(@Nullable File start, Set<String> folders) {
    File folder = start;
    for (int i = 0; i < ANCESTORS_SEARCHED && folder != null; i++) {
      for (String child : List.of("", "/include", "/inc", "/src", "/common")) {
        folders.add(folder.getPath().concat(child));
      }
      folder = folder.getParentFile();
    }
  }

  private @Nullable String resolve(String include, String includer, Set<String> folders) {
    Matcher name = INCLUDED.matcher(include);
    if (!name.lookingAt()) {
      return null;
    }
    List<String> searched = new ArrayList<>();
    if (!SystemFiles.isHeader(includer)) {
      searched.add(name.group(1).startsWith("/") ? "/" : new File(includer).getParent());
      searched.addAll(folders);
    }
    if (INSTALLED_ATOMICS.matcher(name.group(1)).matches()) {
      searched.addAll(INSTALLED_FOLDERS);
    }
    for (String folder : searched) {
      String candidate = new File(folder, name.group(1)).getPath();
      if (exists.computeIfAbsent(candidate, path -> new File(path).isFile())) {
        return PlaceTable.tidy(candidate);
      }
    }
    return null;
  }
}
