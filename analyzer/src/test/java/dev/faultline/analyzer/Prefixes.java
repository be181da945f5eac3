package dev.faultline.analyzer;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;

/** What a recording would hold if it had ended sooner, by a window, a size limit or a kill. */
public final class Prefixes {
  /** The point just before an event, which is in some turn of the recorded order. */
  private record Place(long turn, int thread, int chunk, int event) {}

  private final ProcessTrace whole;
  private final List<List<Chunk>> streams = new ArrayList<>();

  /** By the kind of event, and by function, so that the rare are met as often as the common. */
  private final List<List<Place>> places;

  public Prefixes(ProcessTrace whole) {
    this.whole = whole;
    Map<String, List<Place>> byKind = new LinkedHashMap<>();
    try (ProcessTrace.ChunkReader reader = whole.newReader()) {
      for (int thread = 0; thread < whole.summary().threads(); thread++) {
        streams.add(new ArrayList<>());
        long turn = -1;
        String function = "";
        for (int index = 0; index < whole.chunkCount(thread); index++) {
          Chunk chunk = new Chunk();
          reader.read(thread, index, chunk);
          streams.get(thread).add(chunk);
          for (int event = 0; event < chunk.eventCount; event++) {
            function = functionBefore(chunk, event).orElse(function);
            // Nothing can race in the first turn.
            if (turn > 0) {
              Place place = new Place(turn, thread, index, event);
              for (String kind : List.of(kindOf(chunk, event), function)) {
                byKind.computeIfAbsent(kind, unused -> new ArrayList<>()).add(place);
              }
            }
            turn = chunk.eventTypes[event] == EventType.SLICE ? chunk.argument(event, 0) : turn;
          }
        }
      }
    }
    places = List.copyOf(byKind.values());
  }

  /**
   * Each event, hook and operation is a kind of place, and so is each of the program's functions.
   */
  public int kinds() {
    return places.size();
  }

  /**
   * Ends before the event at some place of a kind: just before, just after the last one, or in
   * between.
   */
  public Trace endingAt(int kind, Random random) {
    Place place = places.get(kind).get(random.nextInt(places.get(kind).size()));
    Chunk last = streams.get(place.thread()).get(place.chunk());
    int from = last.startOf(place.event());
    int to = last.endOf(place.event());
    int blocks =
        Math.max(from, Math.min(to, from + (int) ((to - from + 1) * random.nextDouble(-0.3, 1.3))));
    List<List<Chunk>> kept = new ArrayList<>();
    for (int thread = 0; thread < streams.size(); thread++) {
      kept.add(
          thread == place.thread()
              ? cut(streams.get(thread), place.chunk(), place.event(), blocks)
              : before(streams.get(thread), place.turn()));
    }
    return new Prefix(whole, kept, place + " after " + blocks + " blocks");
  }

  private static String kindOf(Chunk chunk, int event) {
    return switch (chunk.eventTypes[event]) {
      case CALL, RETURN, TASKING -> chunk.eventTypes[event] + " " + chunk.argument(event, 0);
      default -> chunk.eventTypes[event].name();
    };
  }

  /** The latest of the program's own functions to run in the stretch before an event. */
  private Optional<String> functionBefore(Chunk chunk, int event) {
    Program program = whole.program();
    return Arrays.stream(chunk.blocks, chunk.startOf(event), chunk.endOf(event))
        .mapToObj(block -> program.blocks().get(block).instructions().get(0))
        .map(instruction -> program.instructions().get(instruction).facts())
        .filter(facts -> facts.owner() == Owner.PROGRAM && !facts.frames().isEmpty())
        .map(facts -> facts.frames().get(0).function())
        .reduce((earlier, later) -> later);
  }

  private List<Chunk> before(List<Chunk> stream, long turn) {
    for (int index = 0; index < stream.size(); index++) {
      Chunk chunk = stream.get(index);
      for (int event = 0; event < chunk.eventCount; event++) {
        if (chunk.eventTypes[event] == EventType.SLICE && chunk.argument(event, 0) > turn) {
          return cut(stream, index, event, chunk.eventPositions[event]);
        }
      }
    }
    return stream;
  }

  private List<Chunk> cut(List<Chunk> stream, int index, int events, int blocks) {
    List<Chunk> kept = new ArrayList<>(stream.subList(0, index));
    if (events + blocks > 0) {
      Chunk last = new Chunk();
      copy(stream.get(index), last);
      last.eventCount = events;
      last.blockCount = blocks;
      last.baseCount =
          Arrays.stream(last.blocks, 0, blocks)
              .map(block -> whole.program().blocks().get(block).baseCount())
              .sum();
      last.firstBases[events + 1] = last.baseCount;
      last.distinctBlocks = Arrays.stream(last.blocks, 0, blocks).distinct().toArray();
      last.distinctBlockCount = last.distinctBlocks.length;
      kept.add(last);
    }
    return kept;
  }

  private static void copy(Chunk from, Chunk into) {
    into.clear();
    into.blocks = from.blocks.clone();
    into.blockCount = from.blockCount;
    into.bases = from.bases.clone();
    into.baseCount = from.baseCount;
    into.distinctBlocks = from.distinctBlocks.clone();
    into.distinctBlockCount = from.distinctBlockCount;
    into.eventPositions = from.eventPositions.clone();
    into.eventTypes = from.eventTypes.clone();
    into.eventArguments = from.eventArguments.clone();
    into.eventCount = from.eventCount;
    into.firstBases = from.firstBases.clone();
    into.firstRuns = from.firstRuns.clone();
  }

  private record Prefix(ProcessTrace whole, List<List<Chunk>> streams, String end)
      implements Trace, ProcessTrace, ProcessTrace.ChunkReader {
    @Override
    public List<String> command() {
      return whole.summary().command();
    }

    @Override
    public long storedBytes() {
      return 0;
    }

    @Override
    public List<ProcessTrace> processes() {
      return List.of(this);
    }

    @Override
    public List<String> caveats() {
      return List.of();
    }

    @Override
    public Summary summary() {
      long created =
          streams.stream()
              .flatMap(List::stream)
              .flatMap(chunk -> Arrays.stream(chunk.eventTypes, 0, chunk.eventCount))
              .filter(EventType.CREATE::equals)
              .count();
      Summary all = whole.summary();
      return new Summary(command(), 1 + (int) created, all.instructions(), all.accesses(), false);
    }

    @Override
    public Program program() {
      return whole.program();
    }

    @Override
    public int chunkCount(int thread) {
      return streams.get(thread).size();
    }

    @Override
    public ChunkReader newReader() {
      return this;
    }

    @Override
    public void read(int thread, int index, Chunk into) {
      copy(streams.get(thread).get(index), into);
    }

    @Override
    public void readOutline(int thread, int index, Chunk into) {
      read(thread, index, into);
    }

    @Override
    public void close() {}

    @Override
    public String toString() {
      return "a trace that ends at " + end;
    }
  }
}
