package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.DebugInfo.LineRow;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Unit;
import dev.faultline.trace.code.Gap;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the sources of one binary, and tells whether they are still what was compiled. A file fits
 * when the lines and columns of its code fall on the starts of tokens.
 */
public final class BuiltSources {
  /** Copying a build and its sources together dates them in any order. */
  private static final long SAME_TIME_MILLIS = 2000;

  /** Compilers misplace a few positions, in pragmas above all. */
  private static final int ROWS_FOR_ONE_STRAY = 20;

  /** A file that does not fit is not read. One that is only newer is, but with a gap. */
  private record Found(String path, boolean fits, Gap gap) {}

  private final SourceFiles files;
  private final SourceSearch search;
  private final DebugInfo debug;
  private final String binaryFolder;
  private final long builtAt;
  private final Map<String, Found> byBuiltPath = new HashMap<>();
  private final Map<String, Found> byPath = new HashMap<>();
  private final Map<Long, List<String>> unitFolders = new HashMap<>();
  private final Set<Long> scannedUnits = new HashSet<>();

  public BuiltSources(SourceFiles files, SourceSearch search, DebugInfo debug, File binary) {
    this.files = files;
    this.search = search;
    this.debug = debug;
    binaryFolder = binary.getAbsoluteFile().getParent();
    builtAt = binary.lastModified();
  }

  /** Where a file of a unit is now. The other methods take paths that this one gave. */
  public String locate(String builtPath, long unit) {
    Found found = byBuiltPath.get(builtPath);
    if (found == null) {
      found = find(builtPath, unit);
      byBuiltPath.put(builtPath, found);
      byPath.put(found.path(), found);
    }
    return found.path();
  }

  public Gap gapOf(String path) {
    Found found = byPath.get(path);
    return found == null || SystemFiles.isHeader(path) ? Gap.NONE : found.gap();
  }

  SourceText text(String path) {
    Found found = byPath.get(path);
    return found == null || found.fits() ? files.text(path) : SourceText.MISSING;
  }

  /** The macros that may be in force in a file of a unit. */
  Macros macros(String path, Unit unit) {
    List<String> folders = unitFolders.computeIfAbsent(unit.index(), index -> foldersOf(unit));
    if (!SystemFiles.isHeader(path) && scannedUnits.add(unit.index())) {
      files.scan(locate(unit.source(), unit.index()), folders);
    }
    files.scan(path, folders);
    return files.macros();
  }

  /** Whether a file of the user's, among those whose macros have been read, has the word. */
  boolean mention(SourceFiles.Topic topic) {
    return files.mention(topic);
  }

  private List<String> foldersOf(Unit unit) {
    List<String> folders = new ArrayList<>();
    for (String folder : unit.folders()) {
      List<String> found = search.folders(folder, binaryFolder);
      folders.add(found.isEmpty() ? folder : found.get(0));
    }
    folders.addAll(search.folders());
    return folders;
  }

  private Found find(String builtPath, long unit) {
    List<String> candidates = search.files(builtPath, binaryFolder);
    if (candidates.isEmpty()) {
      return new Found(builtPath, false, builtPath.isEmpty() ? Gap.NONE : Gap.NO_SOURCE);
    } else if (SystemFiles.isHeader(builtPath)) {
      return new Found(candidates.get(0), true, Gap.NONE);
    }
    List<LineRow> rows = new ArrayList<>();
    for (Unit.Source source : debug.unit(unit).sources()) {
      if (source.path().equals(builtPath)) {
        rows.addAll(debug.rows(debug.unit(unit), source));
      }
    }
    for (String path : candidates) {
      SourceText text = files.text(path);
      // A copy that the user points to, such as a fresh checkout, is newer than any build.
      boolean newer =
          path.equals(builtPath) && new File(path).lastModified() > builtAt + SAME_TIME_MILLIS;
      int strays = 0;
      for (LineRow row : rows) {
        strays += text.hasTokenAt(row.line(), row.column()) ? 0 : 1;
      }
      if (text.hasLine(1) && strays <= (newer ? 0 : rows.size() / ROWS_FOR_ONE_STRAY)) {
        return new Found(path, true, newer ? Gap.CHANGED_SOURCE : Gap.NONE);
      }
    }
    boolean readable = files.text(candidates.get(0)).hasLine(1);
    return new Found(builtPath, false, readable ? Gap.CHANGED_SOURCE : Gap.NO_SOURCE);
  }
}
