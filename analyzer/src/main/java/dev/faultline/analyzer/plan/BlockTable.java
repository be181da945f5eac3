package dev.faultline.analyzer.plan;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * A program's blocks, flattened into primitive arrays for the per-access loops.
 *
 * <p>Accesses are numbered across all blocks. Each has an offset and a word that packs its
 * instruction, its {@link AccessBits}, the instructions before it in the block, and its base.
 */
public final class BlockTable {
  /** Features of a block: it is the C library's or the C++ runtime's, with private data. */
  public static final int GUARDS_PRIVATE_DATA = 1;

  /** It is the C library's too, but lies in the shared library of mathematical functions. */
  public static final int MATHEMATICS = 1 << 7;

  /** It has an access that shows its bytes to be atomic, or to be a flag. */
  public static final int EVIDENCE = 2;

  public static final int SPIN = 4;
  public static final int FENCE = 8;
  public static final int CALL = 16;
  public static final int RETURN = 32;

  /** It hands a memory order to a function of the atomics header, or uses such an order. */
  public static final int PASSES_ORDER = 64;

  /** It ends in the program's jump to a library function, which will return in its place. */
  public static final int TAIL_CALL = 1 << 11;

  /** An OpenMP program may learn here which thread it is on, or begin a section with no call. */
  public static final int OPEN_MP = 1 << 10;

  public static final int ACCESS_INDEX_BITS = 13;
  private static final int BASE_BITS = 12;
  private static final int ORDINAL_BITS = 8;
  private static final int BITS_SHIFT = BASE_BITS + ORDINAL_BITS;
  private static final int BITS_MASK = 0x1fff;
  private static final long UNCHECKED_WORD = (long) AccessBits.UNCHECKED << BITS_SHIFT;
  private static final int VARIABLE_SHIFT = 33;
  private static final int INSTRUCTION_SHIFT = 34;

  public Program program;
  public final Globals globals = new Globals();
  public final AccessGroups groups = new AccessGroups();

  /** A block's accesses run from its entry up to the next block's. */
  public int[] firstAccess = {0};

  public int[] baseCount = {};
  public int[] instructionCount = {};
  public int[] lastInstruction = {};
  public int[] features = {};
  public Owner[] owner = {};
  public long[] firstPc = {};

  /** Where the block jumps from; 0 for a call or a return, which is no back edge. */
  public long[] jumpPc = {};

  public long[] offsets = {};
  public long[] words = {};

  /** By access. */
  public EvidenceKind[] evidence = {};

  /** By instruction. */
  public InstructionFacts[] facts = {};

  private int[] hintBits = {};

  public BlockTable(Program program) {
    this.program = program;
    globals.add(program.files());
    addBlocks();
  }

  /** Takes in what a running program has added to its code. Every array may be replaced. */
  public void extendTo(Program longer) {
    globals.add(longer.files().subList(program.files().size(), longer.files().size()));
    program = longer;
    if (longer.blocks().size() > baseCount.length) {
      addBlocks();
    }
  }

  /** Marks the jumps that stand for calls. Only call stacks need that. */
  public void findTailCalls() {
    TailCalls.blocksIn(program).forEach(id -> features[id] |= TAIL_CALL);
  }

  private void addBlocks() {
    int described = facts.length;
    facts = Arrays.copyOf(facts, program.instructions().size());
    hintBits = Arrays.copyOf(hintBits, facts.length);
    for (; described < facts.length; described++) {
      facts[described] = program.instructions().get(described).facts();
      if (!facts[described].hints().isEmpty()) {
        for (Hint hint : facts[described].hints()) {
          hintBits[described] |= bitOf(hint);
        }
      }
    }
    int known = baseCount.length;
    int count = program.blocks().size();
    firstAccess = Arrays.copyOf(firstAccess, count + 1);
    baseCount = Arrays.copyOf(baseCount, count);
    instructionCount = Arrays.copyOf(instructionCount, count);
    lastInstruction = Arrays.copyOf(lastInstruction, count);
    features = Arrays.copyOf(features, count);
    owner = Arrays.copyOf(owner, count);
    firstPc = Arrays.copyOf(firstPc, count);
    jumpPc = Arrays.copyOf(jumpPc, count);
    LongArrayList offsetList = LongArrayList.from(offsets);
    LongArrayList wordList = LongArrayList.from(words);
    for (int id = known; id < count; id++) {
      addBlock(id, offsetList, wordList);
    }
    offsets = offsetList.toArray();
    words = wordList.toArray();
    evidence = Arrays.copyOf(evidence, words.length);
    for (int id = known; id < count; id++) {
      findEvidence(id);
    }
    groups.addCode(this);
  }

  private void findEvidence(int id) {
    for (int access = firstAccess[id]; access < firstAccess[id + 1]; access++) {
      Set<Hint> hints = hints(instruction(words[access]));
      boolean locked =
          (bits(words[access]) & AccessBits.LOCKED) != 0
              || (access + 1 < firstAccess[id + 1] && isFailedSwap(access + 1));
      evidence[access] = EvidenceKind.of(locked, hints);
      if (synchronises(owner[id]) && evidence[access] != EvidenceKind.NONE) {
        features[id] |= hints.contains(Hint.SPIN_READ) ? EVIDENCE | SPIN : EVIDENCE;
      }
    }
  }

  private void addBlock(int id, LongArrayList offsetList, LongArrayList wordList) {
    Block block = program.blocks().get(id);
    describe(id, block);
    for (Block.Access access : block.accesses()) {
      for (int done = 0; done < access.size(); done += AccessBits.MAX_SIZE) {
        offsetList.add(access.offset() + done);
        wordList.add(pack(id, access, Math.min(AccessBits.MAX_SIZE, access.size() - done)));
      }
    }
    firstAccess[id + 1] = wordList.size();
    for (int write = firstAccess[id] + 1; write < wordList.size(); write++) {
      if (isFailedSwap(wordList.get(write - 1), wordList.get(write))) {
        // The processor writes the old value back, which takes time and means nothing.
        wordList.buffer[write - 1] |= wordList.get(write) & UNCHECKED_WORD;
        wordList.buffer[write] |= UNCHECKED_WORD;
      }
    }
    if (accessCount(id) >= 1 << ACCESS_INDEX_BITS || block.baseCount() >= 1 << BASE_BITS) {
      throw new TraceException("the trace has a block with too many accesses; record it again");
    }
  }

  public static int instruction(long word) {
    return (int) (word >>> INSTRUCTION_SHIFT);
  }

  public static int bits(long word) {
    return (int) (word >>> BITS_SHIFT) & BITS_MASK;
  }

  public static int instructionsBefore(long word) {
    return (int) (word >>> BASE_BITS) & ((1 << ORDINAL_BITS) - 1);
  }

  /** The place of an access's base among those of its block. */
  public static int baseIndex(long word) {
    return (int) word & ((1 << BASE_BITS) - 1);
  }

  public static boolean isConstant(long word) {
    return ((word >>> VARIABLE_SHIFT) & 1) == 0;
  }

  /**
   * The address of an access, or a negative number if it was masked.
   *
   * @param bases must have one slot to spare after the block's
   */
  public long address(int access, long[] bases, int firstBase) {
    return address(words[access], offsets[access], bases, firstBase);
  }

  public static long address(long word, long offset, long[] bases, int firstBase) {
    long variable = -((word >>> VARIABLE_SHIFT) & 1);
    long base = bases[firstBase + baseIndex(word)];
    return (base | ~variable) == 0 ? -1 : offset + (base & variable);
  }

  /** Where a call stores its return address, or a return finds it. */
  public long stackPointer(int block, long[] bases, int firstBase) {
    return address(firstAccess[block + 1] - 1, bases, firstBase);
  }

  /** The features of all blocks that have some runs. */
  public int featuresOf(Runs runs) {
    int all = 0;
    for (int at = 0; at < runs.size; at += Runs.WORDS) {
      all |= features[Runs.block(runs.words[at + Runs.HEAD])];
    }
    return all;
  }

  /**
   * Whether an access, which is not the first of its block, is the write of a failed
   * compare-exchange.
   */
  public boolean isFailedSwap(int access) {
    return isFailedSwap(words[access - 1], words[access]);
  }

  private static boolean isFailedSwap(long before, long word) {
    int kind = AccessBits.LOCKED | AccessBits.WRITE;
    return (bits(word) & kind) == kind
        && (bits(before) & kind) == 0
        && instruction(before) == instruction(word);
  }

  boolean isUnchecked(int access) {
    return (bits(words[access]) & AccessBits.UNCHECKED) != 0;
  }

  /** Only for the making of a plan, before any replay. */
  public void leaveUnchecked(int access) {
    words[access] |= UNCHECKED_WORD;
  }

  public int accessCount(int block) {
    return firstAccess[block + 1] - firstAccess[block];
  }

  public Set<Hint> hints(int instruction) {
    return facts[instruction].hints();
  }

  public boolean has(int instruction, Hint hint) {
    return (hintBits[instruction] & bitOf(hint)) != 0;
  }

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  private static int bitOf(Hint hint) {
    return 1 << hint.ordinal();
  }

  private void describe(int id, Block block) {
    List<Integer> members = block.instructions();
    Instruction first = program.instructions().get(members.get(0));
    baseCount[id] = block.baseCount();
    instructionCount[id] = block.instructionCount();
    lastInstruction[id] = members.get(members.size() - 1);
    owner[id] = first.facts().owner();
    firstPc[id] = first.pc();
    if (block.exit() == Block.Exit.JUMP) {
      jumpPc[id] = program.instructions().get(lastInstruction[id]).pc();
    } else if (!block.accesses().isEmpty()) {
      features[id] |= block.exit() == Block.Exit.CALL ? CALL : RETURN;
    }
    if (owner[id] == Owner.LIBC) {
      features[id] |= isInLibm(first) ? MATHEMATICS : GUARDS_PRIVATE_DATA;
    }
    for (int member : members) {
      // Some of the C++ runtime's code is inlined into the program's blocks.
      if (facts[member].owner() == Owner.CXX_RUNTIME) {
        features[id] |= GUARDS_PRIVATE_DATA;
      }
      features[id] |=
          has(member, Hint.FENCE)
                  || has(member, Hint.ACQUIRE_FENCE)
                  || has(member, Hint.RELEASE_FENCE)
              ? FENCE
              : 0;
      features[id] |=
          has(member, Hint.ATOMIC_CALL) || has(member, Hint.ORDER_FROM_CALL) ? PASSES_ORDER : 0;
    }
  }

  private boolean isInLibm(Instruction instruction) {
    return instruction.file() != Instruction.NO_FILE
        && program.files().get(instruction.file()).path().endsWith("/libm.so.6");
  }

  /** Whether code of this owner can order threads other than through a hooked call. */
  public static boolean synchronises(Owner owner) {
    return owner != Owner.LIBC && owner != Owner.LOADER;
  }

  private long pack(int id, Block.Access access, int size) {
    Block block = program.blocks().get(id);
    int instruction = block.instructions().get(access.position());

    boolean constant = access.base() == Block.Access.CONSTANT;
    int bits = size;
    bits |= access.write() ? AccessBits.WRITE : 0;
    bits |= access.locked() ? AccessBits.LOCKED : 0;
    boolean unchecked =
        switch (owner[id]) {
          case PROGRAM -> false;
          case LOADER, THREADING -> true;
          case LIBC -> access.locked() || (constant && globals.isRuntimeData(access.offset()));
          case CXX_RUNTIME -> constant && globals.isRuntimeData(access.offset());
        };
    bits |= unchecked ? AccessBits.UNCHECKED : 0;

    int continued = block.instructions().size() - block.instructionCount();
    int before = Math.min(Math.max(0, access.position() - continued), (1 << ORDINAL_BITS) - 1);
    return ((long) instruction << INSTRUCTION_SHIFT)
        | (constant ? 0 : (1L << VARIABLE_SHIFT) | access.base())
        | ((long) bits << BITS_SHIFT)
        | ((long) before << BASE_BITS);
  }
}
