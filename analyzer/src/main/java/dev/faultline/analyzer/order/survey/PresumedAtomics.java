package dev.faultline.analyzer.order.survey;

import com.carrotsearch.hppc.IntHashSet;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.BareLibraries;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.EvidenceKind;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the words that cannot be told from atomics: aligned ones that only {@link BareLibraries}
 * load and store, and that would otherwise have a race.
 *
 * <p>Two kinds stay data. One is the program's own: its variables, the blocks that it allocates,
 * and whatever its code touches. But a library may keep a link in the program's object, so a word
 * there is presumed if an instruction that moves it also moves another atomic. The other is a word
 * that several threads update, by a load and then a store, with no order between their stores.
 */
final class PresumedAtomics {
  private static final String REASON =
      "presumed atomic, since only a library without debug information loads and stores it";

  /** What has been done to one word, in one life of its memory. */
  private static final class Word {
    final long birth;
    final List<Scalar> scalars = new ArrayList<>(1);

    /** As bits: the bytes that are surely not presumed. */
    long excluded;

    Word(long birth) {
      this.birth = birth;
    }
  }

  /** Bytes of a word that the libraries move at once. */
  private static final class Scalar {
    final long address;
    final int size;
    final long from;
    final String name;
    final int firstThread;
    long until;
    int store = -1;
    boolean isShared;
    boolean isInProgramsMemory;
    final IntHashSet instructions = new IntHashSet(2);

    // Its latest load, unless a store has followed.
    int loader = -1;
    long loadTime;

    int updater = -1;

    Scalar(long address, int size, long from, String name, int firstThread) {
      this.address = address;
      this.size = size;
      this.from = from;
      this.name = name;
      this.firstThread = firstThread;
    }
  }

  private final BlockTable table;
  private final Contested contested;
  private final Lifetimes lifetimes;
  private final AtomicEvidence evidence;
  private final PerThread<StackFrames> frames = new PerThread<>(thread -> new StackFrames());
  private final LongObjectHashMap<Word> words = new LongObjectHashMap<>();
  private final LongHashSet programsBlocks = new LongHashSet();
  private final BitSet allocatesForProgram = new BitSet();
  private final BitSet libraryBlocks = new BitSet();
  private final BitSet movesAtomics = new BitSet();
  private List<Scalar> inProgramsMemory = new ArrayList<>();

  PresumedAtomics(
      BlockTable table,
      BareLibraries libraries,
      Contested contested,
      Lifetimes lifetimes,
      AtomicEvidence evidence) {
    this.table = table;
    this.contested = contested;
    this.lifetimes = lifetimes;
    this.evidence = evidence;
    for (int block = 0; block < table.owner.length; block++) {
      libraryBlocks.set(
          block,
          libraries.include(table.program.instructions().get(table.lastInstruction[block]).file()));
    }
  }

  /** Follows a block that runs outside any opaque call. */
  void examine(int thread, int block, long[] bases, int base, long time) {
    if (BlockTable.synchronises(table.owner[block])) {
      for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
        long address = table.address(access, bases, base);
        int size = AccessBits.size(BlockTable.bits(table.words[access]));
        if (libraryBlocks.get(block) && evidence.isRecentAtomic(address, size)) {
          movesAtomics.set(BlockTable.instruction(table.words[access]));
        }
        if (address >= 0 && contested.meetAny(address, -1L >>> -size)) {
          follow(thread, block, access, address, time);
        }
      }
    }
    if ((table.features[block] & (BlockTable.CALL | BlockTable.RETURN)) != 0) {
      long stackPointer = table.stackPointer(block, bases, base);
      if (lifetimes.isOwnStack(thread, stackPointer)
          && (table.features[block] & BlockTable.CALL) != 0) {
        frames.get(thread).call(stackPointer, time, isProgram(block));
      } else if (lifetimes.isOwnStack(thread, stackPointer)) {
        frames.get(thread).unwind(stackPointer);
      }
    }
  }

  /** Follows the cursor's event, after {@link Lifetimes} has. */
  void follow(Cursor cursor, @Nullable CallChange call, @Nullable LifeChange change) {
    if (call != null
        && call.phase() == CallChange.Phase.ENTERED
        && call.call().hook() == Hook.ALLOCATE) {
      allocatesForProgram.set(
          cursor.thread, cursor.callingBlock() >= 0 && isProgram(cursor.callingBlock()));
    }
    if (change != null
        && change.life().kind() == Life.Kind.HEAP
        && allocatesForProgram.get(cursor.thread)) {
      programsBlocks.add(change.life().start());
    } else if (change != null) {
      programsBlocks.remove(change.life().start());
    }
  }

  void finish() {
    long[] addresses = words.keys().toArray();
    Arrays.sort(addresses);
    for (long address : addresses) {
      conclude(words.get(address));
    }
    List<Scalar> found;
    do {
      Map<Boolean, List<Scalar>> parts =
          inProgramsMemory.stream()
              .collect(
                  Collectors.partitioningBy(
                      scalar ->
                          Arrays.stream(scalar.instructions.toArray()).anyMatch(movesAtomics::get),
                      Collectors.toList()));
      found = Objects.requireNonNull(parts.get(true));
      inProgramsMemory = Objects.requireNonNull(parts.get(false));
      found.forEach(this::presume);
    } while (!found.isEmpty());
  }

  private boolean isProgram(int block) {
    return table.owner[block] == Owner.PROGRAM && !libraryBlocks.get(block);
  }

  private void follow(int thread, int block, int access, long address, long time) {
    long packed = table.words[access];
    int size = AccessBits.size(BlockTable.bits(packed));
    boolean write = AccessBits.isWrite(BlockTable.bits(packed));
    boolean isKnownAtomic =
        table.evidence[access] != EvidenceKind.NONE && table.evidence[access] != EvidenceKind.FLAG;
    boolean updatesInPlace =
        write
            && access > table.firstAccess[block]
            && BlockTable.instruction(table.words[access - 1]) == BlockTable.instruction(packed);
    if (isProgram(block) || isKnownAtomic || updatesInPlace) {
      for (long at = address; at < address + size; at = (at | (Long.BYTES - 1)) + 1) {
        wordAt(at).excluded |= bytesOf(at, address + size - at);
      }
    } else if (libraryBlocks.get(block) && size <= Long.BYTES && address % size == 0) {
      // A wider move, such as a constructor's, stays data and is checked against the atomic.
      Word word = wordAt(address);
      Scalar scalar = scalarAt(word, address, size, thread, time);
      scalar.isInProgramsMemory |= isProgramsMemory(address);
      scalar.instructions.add(BlockTable.instruction(packed));
      move(word, scalar, thread, write ? BlockTable.instruction(packed) : -1, time);
    }
  }

  /** Takes the instruction of a store, or -1 for a load. */
  private void move(Word word, Scalar scalar, int thread, int store, long time) {
    scalar.until = time + 1;
    scalar.isShared |= thread != scalar.firstThread;
    // Threads may well fill a static cache at once, each after finding it empty.
    boolean updates =
        store >= 0
            && scalar.loader == thread
            && (scalar.loadTime == time || table.globals.fileAt(scalar.address) == null);
    if (updates
        && scalar.updater >= 0
        && scalar.updater != thread
        && contested.isOverwritten(scalar.address)) {
      word.excluded |= bytesOf(scalar.address, scalar.size);
    }
    scalar.updater = updates ? thread : scalar.updater;
    scalar.store = store >= 0 ? store : scalar.store;
    scalar.loader = store >= 0 ? -1 : thread;
    scalar.loadTime = time;
  }

  private boolean isProgramsMemory(long address) {
    Life life = lifetimes.memory.lifeAt(address);
    MappedFile file = table.globals.fileAt(address);
    return switch (life == null ? Life.Kind.MAPPING : life.kind()) {
      case STATIC -> file != null && !BareLibraries.isBare(file);
      case HEAP -> programsBlocks.contains(Objects.requireNonNull(life).start());
      case STACK -> frames.get(Objects.requireNonNull(life).thread()).isProgramsAt(address);
      case MAPPING -> false;
      case FREED -> true;
    };
  }

  private Word wordAt(long address) {
    Life life = lifetimes.memory.lifeAt(address);
    long birth = life == null ? 0 : life.birth();
    if (life != null && life.kind() == Life.Kind.STACK) {
      birth = frames.get(life.thread()).birthOf(address, birth);
    }
    Word word = words.get(address & -Long.BYTES);
    if (word != null && word.birth != birth) {
      conclude(word);
      word = null;
    }
    if (word == null) {
      word = new Word(birth);
      words.put(address & -Long.BYTES, word);
    }
    return word;
  }

  private Scalar scalarAt(Word word, long address, int size, int thread, long time) {
    for (Scalar scalar : word.scalars) {
      if (scalar.address == address && scalar.size == size) {
        return scalar;
      }
    }
    Scalar scalar = new Scalar(address, size, time, evidence.name(address), thread);
    word.scalars.add(scalar);
    return scalar;
  }

  private void conclude(Word word) {
    for (Scalar scalar : word.scalars) {
      if (scalar.isShared
          && scalar.store >= 0
          && (word.excluded & bytesOf(scalar.address, scalar.size)) == 0) {
        if (scalar.isInProgramsMemory) {
          inProgramsMemory.add(scalar);
        } else {
          presume(scalar);
        }
      }
    }
  }

  private void presume(Scalar scalar) {
    Arrays.stream(scalar.instructions.toArray()).forEach(movesAtomics::set);
    evidence.presume(
        scalar.address,
        scalar.size,
        scalar.from,
        scalar.until,
        new Plan.Evidence(scalar.name, REASON, scalar.store));
  }

  /** As bits from the start of the word. */
  private static long bytesOf(long address, long length) {
    return ((1L << Math.min(length, Long.BYTES)) - 1) << (address & (Long.BYTES - 1));
  }
}
