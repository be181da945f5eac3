package dev.faultline.trace.text;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Stated;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the events of a text trace into the blocks and chunks of a recorded one. */
final class TextProcessBuilder {
  /** What an access line does. */
  enum Kind {
    READ,
    WRITE,
    LOCKED_UPDATE
  }

  private record Shape(Kind kind, int size, String location) {}

  /** Added to each stored base, since a base of 0 would mean that the access was masked. */
  private static final long BASE_BIAS = 1;

  private static final Pattern POSITION = Pattern.compile("(?:(.*):)?([0-9]{1,9})");
  private static final Pattern NUMBERED_THREAD = Pattern.compile("t[0-9]+");

  private final MemoryProcess streams = new MemoryProcess();
  private final Map<String, Integer> threads = new HashMap<>();
  private final BitSet exited = new BitSet();
  private final Map<String, Long> cells = new LinkedHashMap<>();
  private final Map<Shape, Integer> blockIds = new HashMap<>();
  private final Map<String, Integer> placeIds = new HashMap<>();
  private final List<Block> blocks = new ArrayList<>();
  private final List<Instruction> instructions = new ArrayList<>();
  private final LiveThreads live = new LiveThreads();
  private int current = -1;
  private long turns;
  private long instructionCount;
  private long accessCount;

  /** Makes the thread the one that runs; false if it has exited. */
  boolean switchTo(String name) {
    int thread = number(name);
    if (exited.get(thread)) {
      return false;
    }
    if (thread != current) {
      current = thread;
      event(EventType.SLICE, turns++);
    }
    return true;
  }

  boolean isCurrent(String name) {
    return threads.getOrDefault(canonical(name), -1) == current;
  }

  boolean isEmpty() {
    return current < 0;
  }

  void fork(String name) {
    if (threads.containsKey(canonical(name))) {
      state(Stated.LATE_FORK, number(name), 0);
    } else {
      int thread = threads.size();
      threads.put(canonical(name), thread);
      live.fork();
      event(EventType.CREATE, thread);
    }
  }

  void join(String name) {
    state(Stated.JOIN, number(name), 0);
    live.end(number(name));
  }

  void exit() {
    event(EventType.EXIT, 0);
    exited.set(current);
    live.end(current);
  }

  int mostLiveThreads() {
    return live.most();
  }

  void event(EventType type, long argument) {
    if (type == EventType.INSTRUCTIONS) {
      instructionCount += argument;
    }
    streams.addEvent(current, type, argument, 0, 0);
  }

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  void state(Stated operation, long first, long second) {
    streams.addEvent(current, EventType.STATED, operation.ordinal(), first, second);
  }

  long cell(String name) {
    return cells.computeIfAbsent(
        name, unused -> TextTrace.FIRST_CELL + (long) cells.size() * AccessBits.MAX_SIZE);
  }

  void access(Kind kind, long address, int size, String location) {
    int block = blockIds.computeIfAbsent(new Shape(kind, size, location), this::newBlock);
    streams.addBlock(current, block, address + BASE_BIAS);
    instructionCount++;
    accessCount += blocks.get(block).accesses().size();
  }

  /** Gives the next operation its location, as a block that takes no time. */
  void place(String location) {
    int block = placeIds.computeIfAbsent(location, unused -> newBlock(location, 0, List.of()));
    streams.addBlock(current, block, BASE_BIAS);
  }

  ProcessTrace build() {
    List<FileFacts.Symbol> variables = new ArrayList<>();
    cells.forEach(
        (name, address) -> variables.add(new FileFacts.Symbol(name, address, AccessBits.MAX_SIZE)));
    FileFacts facts = new FileFacts("", false, true, true, List.of(), variables, List.of());
    return streams.seal(
        new ProcessTrace.Summary(List.of(), threads.size(), instructionCount, accessCount, true),
        new Program(List.of(new MappedFile("", 0, true, facts)), instructions, blocks, List.of()));
  }

  private int number(String name) {
    return threads.computeIfAbsent(canonical(name), unused -> unforkedThread());
  }

  private int unforkedThread() {
    live.addFromStart();
    return threads.size();
  }

  /** RAPID's files write a thread as T3 in one place and as 3 in another. */
  private static String canonical(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return NUMBERED_THREAD.matcher(lower).matches() ? lower.substring(1) : lower;
  }

  private int newBlock(Shape shape) {
    boolean locked = shape.kind() == Kind.LOCKED_UPDATE;
    List<Block.Access> accesses = new ArrayList<>();
    if (shape.kind() != Kind.WRITE) {
      accesses.add(new Block.Access(0, 0, -BASE_BIAS, shape.size(), false, locked));
    }
    if (shape.kind() != Kind.READ) {
      accesses.add(new Block.Access(0, 0, -BASE_BIAS, shape.size(), true, locked));
    }
    return newBlock(shape.location(), 1, accesses);
  }

  private int newBlock(String location, int length, List<Block.Access> accesses) {
    blocks.add(new Block(List.of(instructions.size()), length, 1, accesses, Block.Exit.JUMP));
    InstructionFacts facts =
        new InstructionFacts(List.of(frame(location)), Owner.PROGRAM, Set.of());
    instructions.add(new Instruction(0, 0, "", facts));
    return blocks.size() - 1;
  }

  private static Frame frame(String location) {
    Matcher position = POSITION.matcher(location);
    if (!position.matches()) {
      return new Frame(location, "", 0, 0, false);
    }
    String file = position.group(1) == null ? "" : position.group(1);
    return new Frame("", file, Integer.parseInt(position.group(2)), 0, false);
  }
}
