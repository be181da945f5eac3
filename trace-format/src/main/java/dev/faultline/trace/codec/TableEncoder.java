package dev.faultline.trace.codec;

import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Encodes {@link Tables} as one section. A name or a set of facts is written out the first time,
 * and afterwards as how many others have been written out since.
 */
public final class TableEncoder {
  private static final int ZSTD_LEVEL = 3;

  private final ByteSink out = new ByteSink();
  private final Map<String, Integer> names = new HashMap<>();
  private final Map<InstructionFacts, Integer> facts = new HashMap<>();

  private TableEncoder() {}

  public static byte[] encode(Tables tables) {
    TableEncoder encoder = new TableEncoder();
    encoder.files(tables.files());
    encoder.instructions(tables.instructions());
    encoder.blocks(tables.blocks());
    ByteSink section = new ByteSink();
    try (SectionWriter sections = new SectionWriter(ZSTD_LEVEL)) {
      sections.write(encoder.out, section);
    }
    return section.toArray();
  }

  private void files(List<MappedFile> files) {
    out.number(files.size());
    for (MappedFile file : files) {
      out.text(file.path());
      out.number(file.bias());
      out.flag(file.mainProgram());
      FileFacts about = file.facts();
      out.text(about.buildId());
      out.flag(about.system());
      out.flag(about.hasSymbols());
      FileFacts.ThreadLocals locals = about.threadLocals();
      out.number(
          (about.hasDebugInfo() ? 1 : 0) + (locals.size() > 0 ? TableDecoder.THREAD_LOCALS : 0));
      out.number(about.data().size());
      for (FileFacts.Storage storage : about.data()) {
        out.number(storage.address());
        out.number(storage.size());
        name(storage.owner().name());
      }
      symbols(about.variables());
      symbols(about.atomics());
      if (locals.size() > 0) {
        out.number(locals.size());
        out.number(locals.alignment());
        symbols(locals.variables());
      }
    }
  }

  private void symbols(List<FileFacts.Symbol> symbols) {
    out.number(symbols.size());
    long end = 0;
    for (FileFacts.Symbol symbol : symbols) {
      out.text(symbol.name());
      out.signed(symbol.address() - end);
      out.number(symbol.size());
      end = symbol.address() + symbol.size();
    }
  }

  private void instructions(List<Instruction> instructions) {
    out.number(instructions.size());
    long end = 0;
    for (Instruction instruction : instructions) {
      out.signed(instruction.pc() - end);
      out.number(instruction.file() + 1L);
      out.hexadecimal(instruction.bytes());
      facts(instruction.facts());
      end = instruction.pc() + instruction.bytes().length() / 2;
    }
  }

  private void facts(InstructionFacts about) {
    if (!isNew(facts, about)) {
      return;
    }
    out.number(about.frames().size());
    for (Frame frame : about.frames()) {
      name(frame.function());
      name(frame.file());
      out.signed(frame.line());
      out.signed(frame.column());
      out.flag(frame.system());
    }
    name(about.owner().name());
    boolean detailed =
        !about.equals(new InstructionFacts(about.frames(), about.owner(), about.hints()));
    out.number(about.hints().size() + (detailed ? TableDecoder.DETAILED : 0));
    for (InstructionFacts.Hint hint : InstructionFacts.Hint.values()) {
      if (about.hints().contains(hint)) {
        name(hint.name());
      }
    }
    if (detailed) {
      name(about.order().name());
      name(about.member());
      name(about.gap().name());
    }
  }

  private void blocks(List<Block> blocks) {
    out.number(blocks.size());
    int previous = 0;
    for (Block block : blocks) {
      out.number(block.instructions().size());
      for (int instruction : block.instructions()) {
        out.signed(instruction - previous);
        previous = instruction;
      }
      out.number(block.instructions().size() - block.instructionCount());
      out.number(block.baseCount());
      out.number(TableDecoder.EXITS.indexOf(block.exit()));
      out.number(block.accesses().size());
      for (Block.Access access : block.accesses()) {
        out.number(access.position());
        out.number(access.base() + 1L);
        out.signed(access.offset());
        out.number(
            ((long) access.size() << 2) | (access.locked() ? 2 : 0) | (access.write() ? 1 : 0));
      }
    }
  }

  private void name(String name) {
    if (isNew(names, name)) {
      out.text(name);
    }
  }

  private <T> boolean isNew(Map<T, Integer> seen, T value) {
    Integer index = seen.putIfAbsent(value, seen.size());
    out.number(index == null ? 0 : seen.size() - index);
    return index == null;
  }
}
