package dev.faultline.analyzer.describe.waits;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.x86.Decoded;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the calls that a waiting loop may make go to. */
public final class Callees {
  private static final int CALL_OPCODE = 0xe8;
  private static final int CALL_BYTES = 5;
  private static final Pattern RELAXES =
      Pattern.compile(
          "(sched|pthread|thrd)_yield|(u|nano|clock_nano|thrd_)?sleep"
              + "|std::(__1::)?this_thread::(yield|sleep_for|sleep_until).*");

  private final ElfFile elf;
  private final Code code;
  private final PlaceTable places;
  private final Map<Long, Boolean> relaxing = new HashMap<>();
  private @Nullable Map<Long, List<Long>> callSites;

  public Callees(ElfFile elf, Code code, PlaceTable places) {
    this.elf = elf;
    this.code = code;
    this.places = places;
  }

  /** Whether the call only gives up the processor for a while. */
  boolean relaxes(Decoded call) {
    return relaxing.computeIfAbsent(
        call.target().orElse(call.pc()), key -> RELAXES.matcher(nameOfCallee(call)).matches());
  }

  private String nameOfCallee(Decoded call) {
    String imported = code.importCalledBy(call);
    long target = call.target().orElse(0);
    if (!imported.isEmpty()
        || target == 0
        || !(elf.isStaticExecutable() || isUnoptimised(target))) {
      return imported;
    }
    List<Frame> frames = places.of(target).frames();
    return frames.isEmpty() ? "" : frames.get(frames.size() - 1).function();
  }

  /** Whether the function starts by setting up a frame pointer, as every one does at -O0. */
  boolean isUnoptimised(long function) {
    long start = code.startsWith(function, 0xf3, 0x0f, 0x1e, 0xfa) ? function + 4 : function;
    return code.startsWith(start, 0x55, 0x48, 0x89, 0xe5);
  }

  /** The direct calls of an unoptimised function. */
  List<Long> callsOf(long function) {
    if (callSites == null) {
      callSites = findCalls();
    }
    return callSites.getOrDefault(function, List.of());
  }

  private Map<Long, List<Long>> findCalls() {
    Map<Long, List<Long>> calls = new HashMap<>();
    for (Code.Text text : code.texts()) {
      ByteBuffer bytes = text.bytes();
      for (int at = 0; at + CALL_BYTES <= bytes.limit(); at++) {
        if ((bytes.get(at) & 0xff) == CALL_OPCODE) {
          long target = text.address() + at + CALL_BYTES + bytes.getInt(at + 1);
          if (isUnoptimised(target)) {
            calls.computeIfAbsent(target, key -> new ArrayList<>(1)).add(text.address() + at);
          }
        }
      }
    }
    return calls;
  }
}
