package dev.faultline.analyzer.describe.binary;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import dev.faultline.trace.code.Frame;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;

/** Looks up the places of a file's instructions. Equal frames and names are shared. */
public final class PlaceTable {
  private record SourceFile(String path, boolean system) {}

  /** Tells where a unit's source file is now. */
  public interface Locator {
    String locate(String builtPath, long unit);
  }

  private static final int MAX_RECENT = 1 << 16;
  private static final int MAX_LINES_AWAY = 30;

  private final LongObjectHashMap<Place> recent = new LongObjectHashMap<>();
  private final ElfFile elf;
  private final LongPredicate systemCode;
  private final Locator locator;
  private final Map<String, String> functions = new HashMap<>();
  private final Map<String, SourceFile> files = new HashMap<>();

  // By their lines in a reply, which neighbouring instructions mostly share.
  private final Map<String, Frame> frames = new HashMap<>();
  private final Map<String, Frame> systemFrames = new HashMap<>();

  public PlaceTable(ElfFile elf, LongPredicate systemCode, Locator locator) {
    this.locator = locator;
    this.elf = elf;
    this.systemCode = systemCode;
  }

  public Place of(long address) {
    return of(new long[] {address}).get(0);
  }

  public List<Place> of(long[] addresses) {
    if (recent.size() > MAX_RECENT) {
      recent.clear();
    }
    long[] missing = new long[addresses.length];
    int count = 0;
    for (long address : addresses) {
      if (!recent.containsKey(address)) {
        missing[count++] = address;
      }
    }
    if (count > 0) {
      fetch(Arrays.copyOf(missing, count));
    }
    List<Place> places = new ArrayList<>(addresses.length);
    for (long address : addresses) {
      places.add(recent.get(address));
    }
    return places;
  }

  private void fetch(long[] addresses) {
    StringBuilder request = new StringBuilder();
    for (long address : addresses) {
      request.append(Long.toHexString(address)).append(' ');
    }
    List<Row> rows = elf.ask("frames", request);
    int next = 0;
    Row at = rows.get(0);
    Place place = null;
    for (long address : addresses) {
      boolean isAsBefore = at.line.equals(rows.get(next).line);
      at = isAsBefore ? at : rows.get(next);
      boolean system = systemCode.test(address);
      List<Frame> chain = new ArrayList<>(2);
      for (next++; next < rows.size() && rows.get(next).line.startsWith("frame"); next++) {
        chain.add(frame(rows.get(next), at, system));
      }
      if (place == null || !isAsBefore) {
        place =
            new Place(
                List.copyOf(chain),
                DebugInfo.register(at.number(1)),
                at.number(2),
                at.number(3),
                at.number(4),
                at.number(5));
      } else if (!chain.equals(place.frames())) {
        place =
            new Place(
                List.copyOf(chain),
                place.frameRegister(),
                place.frameOffset(),
                place.unit(),
                place.function(),
                place.functionEnd());
      }
      recent.put(address, place);
    }
  }

  /** The name of the function at an address, or empty. */
  public String nameOfFunction(long address) {
    List<Frame> chain = of(address).frames();
    return chain.isEmpty() ? "" : chain.get(chain.size() - 1).function();
  }

  /** The lines of the code around an instruction, in its innermost frame; the nearest first. */
  public List<Frame> nearby(long address, Place place) {
    Frame own = place.frames().get(0);
    List<Frame> lines = new ArrayList<>();
    for (Row row : elf.ask("nearby", Long.toHexString(address))) {
      SourceFile file = sourceFile(row.text(1), place.unit());
      lines.add(
          new Frame(
              own.function(),
              file.path(),
              (int) row.number(2),
              0,
              systemCode.test(address) || file.system()));
    }
    return lines;
  }

  /** The same, and then the lines between those. One whose code was all moved has no row left. */
  public List<Frame> nearbyAndBetween(long address, Place place) {
    List<Frame> lines = nearby(address, place);
    if (lines.isEmpty()) {
      return lines;
    }
    Frame nearest = lines.get(0);
    IntSummaryStatistics range =
        lines.stream()
            .filter(other -> other.file().equals(nearest.file()))
            .mapToInt(Frame::line)
            .summaryStatistics();
    int end = Math.min(range.getMax(), nearest.line() + MAX_LINES_AWAY);
    for (int line = Math.max(range.getMin(), nearest.line() - MAX_LINES_AWAY); line < end; line++) {
      lines.add(new Frame(nearest.function(), nearest.file(), line, 0, nearest.system()));
    }
    return lines;
  }

  private Frame frame(Row row, Row at, boolean system) {
    Map<String, Frame> known = system ? systemFrames : frames;
    Frame frame = known.get(row.line);
    if (frame == null) {
      SourceFile file = sourceFile(row.text(2), at.number(3));
      frame =
          new Frame(
              functions.computeIfAbsent(row.text(1), Names::ofFunction),
              file.path(),
              (int) row.number(3),
              (int) row.number(4),
              system || file.system());
      known.put(row.line, frame);
    }
    return frame;
  }

  private SourceFile sourceFile(String written, long unit) {
    SourceFile file = files.get(written);
    if (file == null) {
      String path = tidy(written);
      file = new SourceFile(locator.locate(path, unit), SystemFiles.isHeader(path));
      files.put(written, file);
    }
    return file;
  }

  /** clang reaches headers through "..", which may follow a symbolic link. */
  public static String tidy(String written) {
    try {
      Path path = Path.of(written);
      boolean resolve = written.contains("/../") && path.isAbsolute() && path.toFile().exists();
      return (resolve ? path.toRealPath() : path.normalize()).toString();
    } catch (IOException | InvalidPathException unusable) {
      return written;
    }
  }
}
