package dev.faultline.analyzer.plan;

import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.MappedFile;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the loader puts each file's thread-local variables, below a thread's pointer. It is variant
 * II of "ELF Handling For Thread-Local Storage", with glibc's reuse of the largest gap.
 */
public final class ThreadLocalLayout {
  /** A damaged file may claim any size. */
  private static final long MAX_BYTES = 1L << 30;

  /** By distance below the pointer, negated. */
  private final RangeMap<FileFacts.Symbol> variables = new RangeMap<>();

  private long size;
  private long gapStart;
  private long gapEnd;

  public ThreadLocalLayout(List<MappedFile> files) {
    // Under the recorder, libraries are mapped upwards in the order that they are loaded.
    List<MappedFile> loaded = new ArrayList<>();
    for (MappedFile file : files) {
      FileFacts.ThreadLocals block = file.facts().threadLocals();
      if (block.size() > 0 && block.size() < MAX_BYTES && block.alignment() < MAX_BYTES) {
        loaded.add(file);
      }
    }
    loaded.sort(Comparator.comparingLong(file -> file.mainProgram() ? -1 : file.bias()));
    loaded.forEach(file -> place(file.facts().threadLocals()));
  }

  public long size() {
    return size;
  }

  /** The variable at an offset from the pointer, with its own such offset as its address. */
  public FileFacts.@Nullable Symbol variableAt(long offset) {
    return variables.get(offset);
  }

  private void place(FileFacts.ThreadLocals block) {
    long distance = roundUp(gapStart + block.size(), block.alignment());
    if (distance <= gapEnd) {
      gapStart = distance;
    } else {
      distance = roundUp(size + block.size(), block.alignment());
      if (distance - block.size() - size > gapEnd - gapStart) {
        gapStart = size;
        gapEnd = distance - block.size();
      }
      size = distance;
    }
    for (FileFacts.Symbol symbol : block.variables()) {
      long start = symbol.address() - distance;
      if (symbol.size() > 0 && symbol.size() <= block.size()) {
        variables.put(
            start,
            start + symbol.size(),
            new FileFacts.Symbol(symbol.name(), start, symbol.size()));
      }
    }
  }

  private static long roundUp(long bytes, long alignment) {
    return alignment <= 1 ? bytes : (bytes + alignment - 1) / alignment * alignment;
  }
}
