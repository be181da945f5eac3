package dev.faultline.trace.codec;

import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Decodes what a {@link TableEncoder} wrote, and checks every index. */
public final class TableDecoder {
  /** In the order of their codes. */
  static final List<Block.Exit> EXITS =
      List.of(Block.Exit.JUMP, Block.Exit.CALL, Block.Exit.RETURN);

  /** Added to the count of hints when an order, a member and a gap follow them. */
  static final int DETAILED = 64;

  /** Added to a file's flag of debug information when its thread-local storage comes last. */
  static final int THREAD_LOCALS = 2;

  private static final int MAX_SECTION_BYTES = 1 << 28;

  private static final int MAX_ACCESS_BYTES = 1 << 16;

  private final ByteSource in;
  private final Tables tables;
  private final List<String> names = new ArrayList<>();
  private final List<InstructionFacts> facts = new ArrayList<>();

  private TableDecoder(ByteSource in, Tables tables) {
    this.in = in;
    this.tables = tables;
  }

  /** Appends to the tables that were decoded before. */
  public static void decode(ByteSource section, Tables tables) {
    try (SectionReader sections = new SectionReader()) {
      TableDecoder decoder = new TableDecoder(sections.read(section, MAX_SECTION_BYTES), tables);
      decoder.files();
      decoder.instructions();
      decoder.blocks();
      MalformedException.unless(!decoder.in.hasMore(), "a table is too long");
    }
  }

  private void files() {
    for (int left = in.count(); left > 0; left--) {
      tables.files().add(new MappedFile(in.text(), in.number(), in.flag(), fileFacts()));
    }
  }

  private FileFacts fileFacts() {
    String buildId = in.text();
    boolean system = in.flag();
    boolean hasSymbols = in.flag();
    int flags = in.upTo(THREAD_LOCALS + 1);
    return new FileFacts(
        buildId,
        system,
        hasSymbols,
        flags % THREAD_LOCALS == 1,
        storage(),
        symbols(),
        symbols(),
        flags < THREAD_LOCALS
            ? FileFacts.ThreadLocals.NONE
            : new FileFacts.ThreadLocals(in.number(), in.number(), symbols()));
  }

  private List<FileFacts.Storage> storage() {
    List<FileFacts.Storage> data = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      data.add(new FileFacts.Storage(in.number(), in.number(), constant(Owner.values())));
    }
    return List.copyOf(data);
  }

  private List<FileFacts.Symbol> symbols() {
    List<FileFacts.Symbol> symbols = new ArrayList<>();
    long end = 0;
    for (int left = in.count(); left > 0; left--) {
      FileFacts.Symbol symbol = new FileFacts.Symbol(in.text(), end + in.signed(), in.number());
      symbols.add(symbol);
      end = symbol.address() + symbol.size();
    }
    return List.copyOf(symbols);
  }

  private void instructions() {
    long end = 0;
    for (int left = in.count(); left > 0; left--) {
      long pc = end + in.signed();
      int file = in.upTo(tables.files().size()) - 1;
      String bytes = in.hexadecimal();
      tables.instructions().add(new Instruction(pc, file, bytes, facts()));
      end = pc + bytes.length() / 2;
    }
  }

  private InstructionFacts facts() {
    int back = in.upTo(facts.size());
    if (back > 0) {
      return facts.get(facts.size() - back);
    }
    Frame[] frames = new Frame[in.count()];
    for (int i = 0; i < frames.length; i++) {
      frames[i] = new Frame(name(), name(), (int) in.signed(), (int) in.signed(), in.flag());
    }
    Owner owner = constant(Owner.values());
    int count = in.upTo(2 * DETAILED - 1);
    Set<InstructionFacts.Hint> hints = hints(count % DETAILED);
    InstructionFacts about =
        count < DETAILED
            ? new InstructionFacts(List.of(frames), owner, hints)
            : new InstructionFacts(
                List.of(frames),
                owner,
                hints,
                constant(MemoryOrder.values()),
                name(),
                constant(Gap.values()));
    facts.add(about);
    return about;
  }

  private Set<InstructionFacts.Hint> hints(int count) {
    if (count == 0) {
      return Set.of();
    }
    Set<InstructionFacts.Hint> hints = EnumSet.noneOf(InstructionFacts.Hint.class);
    for (int left = count; left > 0; left--) {
      hints.add(constant(InstructionFacts.Hint.values()));
    }
    return hints;
  }

  private void blocks() {
    long instruction = 0;
    for (int left = in.count(); left > 0; left--) {
      Integer[] instructions = new Integer[in.count()];
      MalformedException.unless(instructions.length > 0, "a block is empty");
      for (int i = 0; i < instructions.length; i++) {
        instruction += in.signed();
        MalformedException.unless(
            instruction >= 0 && instruction < tables.instructions().size(),
            "a block names an unknown instruction");
        instructions[i] = (int) instruction;
      }
      int counted = instructions.length - in.upTo(instructions.length);
      int bases = in.upTo(RawChunk.MAX_BASES);
      Block.Exit exit = EXITS.get(in.upTo(EXITS.size() - 1));
      List<Block.Access> accesses = accesses(instructions.length, bases);
      tables.blocks().add(new Block(List.of(instructions), counted, bases, accesses, exit));
    }
  }

  private List<Block.Access> accesses(int instructions, int bases) {
    Block.Access[] accesses = new Block.Access[in.count()];
    for (int i = 0; i < accesses.length; i++) {
      int position = in.upTo(instructions - 1);
      int base = in.upTo(bases) - 1;
      long offset = in.signed();
      int bits = in.upTo(MAX_ACCESS_BYTES << 2);
      MalformedException.unless(bits >> 2 > 0, "an access has no size");
      accesses[i] =
          new Block.Access(position, base, offset, bits >> 2, (bits & 1) != 0, (bits & 2) != 0);
    }
    return List.of(accesses);
  }

  private String name() {
    int back = in.upTo(names.size());
    if (back == 0) {
      names.add(in.text());
    }
    return names.get(names.size() - Math.max(back, 1));
  }

  private <E extends Enum<E>> E constant(E[] values) {
    String name = name();
    for (E value : values) {
      if (value.name().equals(name)) {
        return value;
      }
    }
    throw new MalformedException("a table uses an unknown name");
  }
}
