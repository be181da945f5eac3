package dev.faultline.analyzer.record.ring;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.describe.Symbolizer;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.codec.Tables;
import java.nio.LongBuffer;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Turns one image's block definitions into tables, with what the symbolizer knows of them. */
public final class CodeTables {
  private static final int INSTRUCTION_WORDS = Protocol.INSTRUCTION_RECORD_BYTES / Long.BYTES;
  private static final int ACCESS_WORDS = Protocol.ACCESS_RECORD_BYTES / Long.BYTES;
  private static final Protocol.BlockExit[] EXITS = Protocol.BlockExit.values();

  private final Symbolizer symbolizer;
  private final List<MappedFile> files = new ArrayList<>();
  private final List<Instruction> instructions = new ArrayList<>();
  private final LongObjectHashMap<Integer> latestAt = new LongObjectHashMap<>();

  CodeTables(Symbolizer symbolizer) {
    this.symbolizer = symbolizer;
  }

  /** The instructions that a block adds to the count, from its definition's first word. */
  public static int instructionCount(long header) {
    return headerField(header, Protocol.BLOCK_HEADER_COUNTED);
  }

  public static int accessCount(long header) {
    return headerField(header, Protocol.BLOCK_HEADER_ACCESSES);
  }

  /** Reads an InstructionRecord of the tool. */
  public static Instruction readInstruction(LongBuffer words, int start) {
    byte[] bytes = new byte[(int) field(words, start, Protocol.INSTRUCTION_RECORD_LENGTH)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) field(words, start, Protocol.INSTRUCTION_RECORD_CODE + i);
    }
    return new Instruction(
        field(words, start, Protocol.INSTRUCTION_RECORD_PC),
        (int) field(words, start, Protocol.INSTRUCTION_RECORD_FILE),
        HexFormat.of().formatHex(bytes),
        InstructionFacts.UNKNOWN);
  }

  public Instruction instruction(int index) {
    return instructions.get(index);
  }

  /** Returns what is new. The files come without facts, and the definitions end to end. */
  public Tables add(List<MappedFile> newFiles, LongBuffer definitions) {
    int firstFile = files.size();
    for (MappedFile file : newFiles) {
      files.add(new MappedFile(file.path(), file.bias(), file.mainProgram(), factsOf(file)));
    }
    int firstInstruction = instructions.size();
    List<Block> blocks = new ArrayList<>();
    while (definitions.hasRemaining()) {
      blocks.add(readBlock(definitions));
    }
    describeFrom(firstInstruction);
    return new Tables(
        List.copyOf(files.subList(firstFile, files.size())),
        List.copyOf(instructions.subList(firstInstruction, instructions.size())),
        blocks);
  }

  private Block readBlock(LongBuffer words) {
    long header = words.get();
    Integer[] indexes = new Integer[headerField(header, Protocol.BLOCK_HEADER_INSTRUCTIONS)];
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = indexOf(readInstruction(words, take(words, INSTRUCTION_WORDS)));
    }
    Block.Access[] accesses = new Block.Access[accessCount(header)];
    for (int i = 0; i < accesses.length; i++) {
      accesses[i] = readAccess(words, take(words, ACCESS_WORDS));
    }
    return new Block(
        List.of(indexes),
        instructionCount(header),
        headerField(header, Protocol.BLOCK_HEADER_BASES),
        List.of(accesses),
        switch (EXITS[headerField(header, Protocol.BLOCK_HEADER_EXIT)]) {
          case EXIT_JUMP -> Block.Exit.JUMP;
          case EXIT_CALL -> Block.Exit.CALL;
          case EXIT_RETURN -> Block.Exit.RETURN;
        });
  }

  private static Block.Access readAccess(LongBuffer words, int start) {
    return new Block.Access(
        Byte.toUnsignedInt((byte) field(words, start, Protocol.ACCESS_RECORD_POSITION)),
        (byte) field(words, start, Protocol.ACCESS_RECORD_BASE),
        field(words, start, Protocol.ACCESS_RECORD_OFFSET),
        (int) field(words, start, Protocol.ACCESS_RECORD_SIZE),
        (byte) field(words, start, Protocol.ACCESS_RECORD_WRITE) != 0,
        (byte) field(words, start, Protocol.ACCESS_RECORD_LOCKED) != 0);
  }

  /** Blocks overlap, and one address may hold different code at different times. */
  private Integer indexOf(Instruction instruction) {
    Integer index = latestAt.get(instruction.pc());
    if (index == null
        || instructions.get(index).file() != instruction.file()
        || !instructions.get(index).bytes().equals(instruction.bytes())) {
      index = instructions.size();
      instructions.add(instruction);
      latestAt.put(instruction.pc(), index);
    }
    return index;
  }

  private void describeFrom(int first) {
    Map<Integer, List<Integer>> byFile = new TreeMap<>();
    for (int index = first; index < instructions.size(); index++) {
      byFile.computeIfAbsent(instructions.get(index).file(), file -> new ArrayList<>()).add(index);
    }
    byFile.remove(Instruction.NO_FILE);
    byFile.forEach((file, indexes) -> describe(files.get(file), indexes));
  }

  private void describe(MappedFile file, List<Integer> indexes) {
    long[] addresses = new long[indexes.size()];
    for (int i = 0; i < addresses.length; i++) {
      addresses[i] = instructions.get(indexes.get(i)).pc() - file.bias();
    }
    List<InstructionFacts> facts = factsOf(file, addresses);
    for (int i = 0; i < addresses.length; i++) {
      Instruction bare = instructions.get(indexes.get(i));
      instructions.set(
          indexes.get(i), new Instruction(bare.pc(), bare.file(), bare.bytes(), facts.get(i)));
    }
  }

  private FileFacts factsOf(MappedFile file) {
    try {
      return symbolizer.describeFile(Path.of(file.path()));
    } catch (InvalidPathException notInThisLocale) {
      return FileFacts.UNKNOWN;
    }
  }

  private List<InstructionFacts> factsOf(MappedFile file, long[] addresses) {
    try {
      return symbolizer.describe(Path.of(file.path()), addresses);
    } catch (InvalidPathException notInThisLocale) {
      return Collections.nCopies(addresses.length, InstructionFacts.UNKNOWN);
    }
  }

  /** Steps over a structure, and returns where it starts. */
  private static int take(LongBuffer words, int count) {
    return words.position(words.position() + count).position() - count;
  }

  /** A structure's field in the low bits, with whatever follows it in the rest. */
  private static long field(LongBuffer words, int start, int offset) {
    return words.get(start + offset / Long.BYTES) >>> (offset % Long.BYTES * Byte.SIZE);
  }

  private static int headerField(long header, int offset) {
    return (int) (header >>> (offset * Byte.SIZE)) & 0xff;
  }
}
