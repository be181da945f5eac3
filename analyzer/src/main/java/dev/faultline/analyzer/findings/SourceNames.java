package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.DescriptorBytes;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.ThreadLocalLayout;
import dev.faultline.analyzer.stream.Allocations.Allocation;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.HiddenState;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Disassembler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts names to one process's instructions and addresses. Replays may share it. */
public final class SourceNames {
  private static final int MAX_FRAMES = 64;
  private static final int NEIGHBOURS = 3;

  private final BlockTable table;
  private final Program program;
  private final ThreadLocalLayout threadLocals;
  private final Map<Integer, List<SourceFrame>> frames = new HashMap<>();
  private final Map<Integer, List<AccessSite.CodeLine>> listings = new HashMap<>();
  private final Map<Integer, NavigableMap<Long, Instruction>> codeByFile = new HashMap<>();

  private @Nullable Doubts doubts;

  public SourceNames(BlockTable table) {
    this.table = table;
    program = table.program;
    threadLocals = new ThreadLocalLayout(program.files());
  }

  /** Describes an instruction, which comes first in the list, and the calls that led to it. */
  public synchronized AccessSite describe(int thread, List<Integer> instructions) {
    if (instructions.isEmpty()) {
      return AccessSite.unknown(thread);
    }
    int first = instructions.get(0);
    List<SourceFrame> stack = stack(instructions);
    return new AccessSite(
        thread,
        program.instructions().get(first).pc(),
        locationIn(stack),
        stack,
        listings.computeIfAbsent(first, this::listing));
  }

  public synchronized List<SourceFrame> frames(List<Integer> instructions) {
    return stack(instructions);
  }

  public synchronized SourceFrame location(List<Integer> instructions) {
    return locationIn(stack(instructions));
  }

  /** The function of an instruction's own source line, or else where the instruction lies. */
  public String functionOf(int instruction) {
    SourceFrame frame = location(List.of(instruction));
    if (!frame.function().isEmpty()) {
      return frame.function();
    }
    return frame.binary().isEmpty() ? "unknown code" : "code in " + baseName(frame.binary());
  }

  public synchronized Variable variable(
      long address, @Nullable Allocation block, List<Integer> origin) {
    HiddenState hidden = HiddenState.at(address);
    if (hidden != null) {
      return new Variable(Variable.Kind.GLOBAL, hidden.description(), 0, 1, List.of(), true);
    }
    int descriptor = DescriptorBytes.descriptorAt(address);
    if (descriptor >= 0) {
      return new Variable(Variable.Kind.GLOBAL, "file descriptor " + descriptor, 0, 1, List.of());
    }
    FileFacts.Symbol global = table.globals.variableAt(address);
    boolean systemData = table.globals.isSystemData(address);
    if (global != null) {
      long offset = address - global.address();
      return new Variable(
          Variable.Kind.GLOBAL, global.name(), offset, global.size(), List.of(), systemData);
    }
    MappedFile file = table.globals.fileAt(address);
    if (file != null) {
      String name = fileAndOffset(file.path(), address - file.bias());
      return new Variable(Variable.Kind.GLOBAL, name, 0, 0, List.of(), systemData);
    }
    if (block == null) {
      return Variable.UNKNOWN;
    }
    if (block.kind() == Step.THREAD_LOCALS) {
      return threadLocal(address, block);
    }
    List<SourceFrame> stack = stack(origin);
    String from = " from " + shortName(locationIn(stack));
    long offset = address - block.start();
    // The first instruction is the allocator's own, and the second its caller's.
    boolean system = origin.size() > 1 && isSystemCode(origin.get(1));
    return switch (block.kind()) {
      case STACK ->
          new Variable(Variable.Kind.STACK, "stack of thread " + block.thread(), 0, 0, List.of());
      case MAPPING ->
          new Variable(
              Variable.Kind.MAPPING, "mapping" + from, offset, block.size(), stack, system);
      default ->
          new Variable(
              Variable.Kind.HEAP, "heap block" + from, offset, block.size(), stack, system);
    };
  }

  private Variable threadLocal(long address, Allocation block) {
    long offset = address - block.start() - block.size();
    FileFacts.Symbol symbol = threadLocals.variableAt(offset);
    return symbol == null
        ? new Variable(
            Variable.Kind.STACK,
            "thread-local storage of thread " + block.thread(),
            0,
            0,
            List.of())
        : new Variable(
            Variable.Kind.THREAD_LOCAL,
            symbol.name(),
            offset - symbol.address(),
            symbol.size(),
            List.of());
  }

  /** The same number for all of a variable, and for all the blocks that one site allocates. */
  synchronized long storage(long address, @Nullable Allocation block) {
    FileFacts.Symbol symbol = table.globals.variableAt(address);
    if (symbol == null && block != null && block.kind() == Step.THREAD_LOCALS) {
      symbol = threadLocals.variableAt(address - block.start() - block.size());
    }
    if (symbol != null) {
      return symbol.address();
    }
    return block == null || block.kind() == Step.STACK || block.kind() == Step.THREAD_LOCALS
        ? 0
        : block.site();
  }

  /** Whether its name is one that the source uses. */
  static boolean isSymbol(Variable variable) {
    return variable.kind() == Variable.Kind.THREAD_LOCAL
        || (variable.kind() == Variable.Kind.GLOBAL
            && variable.size() > 0
            && !variable.name().contains(" "));
  }

  /**
   * What a sentence calls a synchronisation object.
   *
   * @param noun such as "lock"
   */
  public static String objectName(String noun, long address, Variable variable) {
    if (isSymbol(variable)) {
      return "`" + variable.label() + "`";
    }
    if (address == 0) {
      return "the unnamed critical section";
    }
    String where =
        variable.name().isEmpty()
            ? ""
            : (variable.kind() == Variable.Kind.STACK ? " on the " : " in the ") + variable.name();
    return "the " + noun + " at 0x" + Long.toHexString(address) + where;
  }

  boolean isAtomic(int instruction) {
    Instruction code = program.instructions().get(instruction);
    Decoded decoded = Disassembler.decode(code.pc(), code.bytes());
    return code.facts().isAtomic() || (decoded != null && decoded.isLocked());
  }

  boolean isPlainSpinRead(int instruction) {
    return table.has(instruction, InstructionFacts.Hint.SPIN_READ)
        && !table.program.instructions().get(instruction).facts().isAtomic();
  }

  String member(int instruction) {
    return program.instructions().get(instruction).facts().member();
  }

  boolean isSpeculated(int instruction) {
    return table.has(instruction, InstructionFacts.Hint.SPECULATED);
  }

  synchronized String doubt(List<Integer> instructions) {
    doubts = doubts == null ? new Doubts(program) : doubts;
    return doubts.about(instructions);
  }

  public static String baseName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  public static String shortName(SourceFrame frame) {
    if (frame.line() > 0) {
      return baseName(frame.file()) + ":" + frame.line();
    }
    return frame.function().isEmpty()
        ? fileAndOffset(frame.binary(), frame.offset())
        : frame.function();
  }

  private static String fileAndOffset(String path, long offset) {
    return baseName(path) + "+0x" + Long.toHexString(offset);
  }

  private boolean isSystemCode(int id) {
    Instruction instruction = program.instructions().get(id);
    MappedFile file = fileOf(instruction);
    return instruction.facts().owner() != Owner.PROGRAM || (file != null && file.facts().system());
  }

  private static SourceFrame locationIn(List<SourceFrame> stack) {
    return stack.stream()
        .filter(frame -> !frame.system())
        .findFirst()
        .orElse(stack.isEmpty() ? SourceFrame.UNKNOWN : stack.get(0));
  }

  private List<SourceFrame> stack(List<Integer> instructions) {
    return instructions.stream()
        .flatMap(id -> frames.computeIfAbsent(id, this::framesOf).stream())
        .limit(MAX_FRAMES)
        .toList();
  }

  private List<SourceFrame> framesOf(int id) {
    Instruction instruction = program.instructions().get(id);
    MappedFile file = fileOf(instruction);
    String binary = file == null ? "" : file.path();
    long offset = instruction.pc() - (file == null ? 0 : file.bias());
    List<Frame> known = instruction.facts().frames();
    if (known.isEmpty()) {
      known = List.of(new Frame("", "", 0, 0, isSystemCode(id)));
    }
    List<SourceFrame> result = new ArrayList<>();
    for (Frame frame : known) {
      boolean inlined = result.size() < known.size() - 1;
      result.add(
          new SourceFrame(
              frame.function(),
              frame.file(),
              frame.line(),
              frame.column(),
              binary,
              offset,
              inlined,
              frame.system()));
    }
    return result;
  }

  /** The instruction, with those neighbours that ran and that adjoin it. */
  private List<AccessSite.CodeLine> listing(int id) {
    Instruction centre = program.instructions().get(id);
    if (centre.bytes().isEmpty()) {
      return List.of();
    }
    NavigableMap<Long, Instruction> code = codeByFile.computeIfAbsent(centre.file(), this::codeOf);
    Instruction next = centre;
    int count = NEIGHBOURS + 1;
    for (int i = 0; i < NEIGHBOURS; i++) {
      Map.Entry<Long, Instruction> before = code.lowerEntry(next.pc());
      if (before != null && end(before.getValue()) == next.pc()) {
        next = before.getValue();
        count++;
      }
    }
    List<AccessSite.CodeLine> lines = new ArrayList<>();
    for (; next != null && lines.size() < count; next = code.get(end(next))) {
      lines.add(new AccessSite.CodeLine(next.pc(), Disassembler.text(next.pc(), next.bytes())));
    }
    return lines;
  }

  private NavigableMap<Long, Instruction> codeOf(int file) {
    NavigableMap<Long, Instruction> code = new TreeMap<>();
    for (Instruction instruction : program.instructions()) {
      if (instruction.file() == file && !instruction.bytes().isEmpty()) {
        code.put(instruction.pc(), instruction);
      }
    }
    return code;
  }

  private static long end(Instruction instruction) {
    return instruction.pc() + instruction.bytes().length() / 2;
  }

  private @Nullable MappedFile fileOf(Instruction instruction) {
    int file = instruction.file();
    return file == Instruction.NO_FILE ? null : program.files().get(file);
  }
}
