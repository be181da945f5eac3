package dev.faultline.analyzer.record.schedule;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.ring.Protocol.TurnEnd;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The stored form of a schedule, which docs/exploring.md describes. Later releases must read it.
 */
public final class ItineraryFile {
  private static final String SIGNATURE = "faultline-schedule";
  private static final int VERSION = 1;
  private static final String MAIN_PROGRAM = "@";

  /** Stands for generated code. No file has this name. */
  private static final String NO_FILE = "/";

  private static final int MAX_CHARACTERS = 1 << 24;

  private static final Pattern HEAD =
      Pattern.compile(SIGNATURE + " (\\d{1,6})", Pattern.CASE_INSENSITIVE);
  private static final Pattern PROGRAM =
      Pattern.compile("program (\\S+)", Pattern.CASE_INSENSITIVE);
  private static final Pattern TURN =
      Pattern.compile(
          "(?<thread>\\d{1,7}) (?<wakes>wakes )?(?:(?<end>runs|waits|exits)|yields (?<yields>\\d{1,15})|stops (?<how>before|inside|calling) (?<file>\\S+)\\+0x(?<offset>\\p{XDigit}{1,10}) (?<visit>\\d{1,15}))",
          Pattern.CASE_INSENSITIVE);

  private ItineraryFile() {}

  public static Itinerary read(Path file) {
    return parse(file.toString(), SmallFiles.read(file, "schedule", MAX_CHARACTERS));
  }

  public static String format(Itinerary itinerary) {
    StringBuilder text = new StringBuilder(SIGNATURE + " " + VERSION + "\n");
    if (!itinerary.program().isEmpty()) {
      text.append("program ").append(encode(itinerary.program())).append('\n');
    }

    Map<Integer, String> names = new HashMap<>();
    itinerary.libraries().forEach(name -> names.put(Sites.hashOf(name), encode(name)));
    names.put(Protocol.SITE_MAIN_PROGRAM, MAIN_PROGRAM);
    for (Turn turn : itinerary.turns()) {
      text.append(turn.thread())
          .append(turn.timeIsUp() ? " wakes " : " ")
          .append(ending(turn, names));
      text.append(
              turn.place().isEmpty() ? "" : "  # " + turn.place().replaceAll("\\p{Cntrl}|\\R", "?"))
          .append('\n');
    }
    return text.toString();
  }

  static Itinerary parse(String name, String text) {
    String program = "";
    Set<String> libraries = new LinkedHashSet<>();
    List<Turn> turns = new ArrayList<>();
    boolean hasHead = false;
    List<String> lines = text.lines().toList();
    for (int index = 0; index < lines.size(); index++) {
      String[] parts = lines.get(index).split("#", 2);
      String line = parts[0].strip().replaceAll("\\s+", " ");
      Matcher named = PROGRAM.matcher(line);
      Matcher turn = TURN.matcher(line);
      if (line.isEmpty()) {
        continue;
      }
      try {
        if (!hasHead) {
          checkHead(name, line);
          hasHead = true;
        } else if (named.matches()) {
          program = decode(named.group(1));
        } else if (turn.matches()) {
          turns.add(turnOf(turn, libraries).at(parts.length > 1 ? parts[1].strip() : ""));
        } else {
          throw new IllegalArgumentException();
        }
      } catch (IllegalArgumentException malformed) {
        throw new ItineraryException(
            name
                + ":"
                + (index + 1)
                + ": this is no turn of a schedule; use the file as 'faultline explore' wrote it");
      }
    }
    if (!hasHead) {
      checkHead(name, "");
    }
    if (turns.size() > Protocol.MAX_TURNS) {
      throw new ItineraryException(
          name
              + " has more than "
              + Protocol.MAX_TURNS
              + " turns, which is the limit; explore the program again");
    }
    return new Itinerary(program, List.copyOf(libraries), turns);
  }

  private static void checkHead(String name, String line) {
    Matcher head = HEAD.matcher(line);
    if (!head.matches()) {
      throw new ItineraryException(
          name + " is not a schedule; give the failing.schedule that 'faultline explore' wrote");
    }
    if (Integer.parseInt(head.group(1)) != VERSION) {
      throw new ItineraryException(
          "%s is a schedule of version %s, and this Faultline reads version %d; use a newer Faultline, or explore the program again"
              .formatted(name, head.group(1), VERSION));
    }
  }

  private static Turn turnOf(Matcher line, Set<String> libraries) {
    int thread = Integer.parseInt(line.group("thread"));
    boolean wakes = line.group("wakes") != null;
    if (line.group("yields") != null) {
      return new Turn(
          thread, TurnEnd.TURN_YIELDS, 0, Long.parseLong(line.group("yields")), wakes, "");
    }
    if (line.group("end") != null) {
      TurnEnd end =
          switch (line.group("end").toLowerCase(Locale.ROOT)) {
            case "waits" -> TurnEnd.TURN_WAITS;
            case "exits" -> TurnEnd.TURN_EXITS;
            default -> TurnEnd.TURN_OPEN;
          };
      return new Turn(thread, end, 0, 0, wakes, "");
    }
    boolean isMain = line.group("file").equals(MAIN_PROGRAM);
    String file = decode(line.group("file"));
    if (!isMain) {
      libraries.add(file);
    }
    long flag =
        switch (line.group("how").toLowerCase(Locale.ROOT)) {
          case "inside" -> Sites.SPLIT;
          case "calling" -> Sites.CALL;
          default -> 0;
        };
    long site =
        Sites.of(
            isMain ? Protocol.SITE_MAIN_PROGRAM : file.equals(NO_FILE) ? 0 : Sites.hashOf(file),
            Long.parseLong(line.group("offset"), 16));
    return new Turn(
        thread, TurnEnd.TURN_AT_SITE, site | flag, Long.parseLong(line.group("visit")), wakes, "");
  }

  private static String ending(Turn turn, Map<Integer, String> names) {
    String how =
        (turn.site() & Sites.SPLIT) != 0
            ? "inside"
            : (turn.site() & Sites.CALL) != 0 ? "calling" : "before";
    return switch (turn.end()) {
      case TURN_OPEN -> "runs";
      case TURN_WAITS -> "waits";
      case TURN_EXITS -> "exits";
      case TURN_YIELDS -> "yields " + turn.count();
      case TURN_AT_SITE ->
          "stops "
              + how
              + " "
              + names.getOrDefault(Sites.fileOf(turn.site()), NO_FILE)
              + "+0x"
              + Long.toHexString(Sites.offsetOf(turn.site()))
              + " "
              + turn.count();
    };
  }

  private static String encode(String word) {
    return URLEncoder.encode(word, StandardCharsets.UTF_8);
  }

  private static String decode(String word) {
    return URLDecoder.decode(word, StandardCharsets.UTF_8);
  }
}
