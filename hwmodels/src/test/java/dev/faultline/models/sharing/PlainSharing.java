package dev.faultline.models.sharing;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Keeps every access to each line, and classifies the misses afterwards, from the definition. */
final class PlainSharing implements Watcher {
  private record Use(int thread, boolean write, Set<Long> bytes, long site) {}

  private record Life(long line, List<Use> uses) {}

  private final int lineBytes;
  private final Map<Long, Life> current = new HashMap<>();
  private final List<Life> lives = new ArrayList<>();

  PlainSharing(int lineBytes) {
    this.lineBytes = lineBytes;
  }

  /** Counts by "line true", and by "line kind site other-site" for the false ones. */
  Map<String, Long> misses() {
    Map<String, Long> misses = new TreeMap<>();
    for (Life life : lives) {
      for (int at = 0; at < life.uses.size(); at++) {
        String miss = classify(life.uses, at);
        if (!miss.isEmpty()) {
          misses.merge(life.line + " " + miss, 1L, Long::sum);
        }
      }
    }
    return misses;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      Map<Long, Set<Long>> parts = new HashMap<>();
      for (int offset = 0; offset < AccessBits.size(batch.bits[i]); offset++) {
        long address = batch.address[i] + offset;
        parts.computeIfAbsent(address & -lineBytes, line -> new HashSet<>()).add(address);
      }
      boolean write = AccessBits.isWrite(batch.bits[i]);
      long site = batch.site[i];
      parts.forEach((line, bytes) -> life(line).uses.add(new Use(thread.id(), write, bytes, site)));
    }
  }

  @Override
  public void forget(long address, long length) {
    current.keySet().removeIf(line -> line >= address && line + lineBytes <= address + length);
  }

  @Override
  public void measure(Measurements out) {}

  private Life life(long line) {
    if (!current.containsKey(line)) {
      current.put(line, new Life(line, new ArrayList<>()));
      lives.add(current.get(line));
    }
    return current.get(line);
  }

  private static String classify(List<Use> uses, int at) {
    Use use = uses.get(at);
    Set<Long> written = new HashSet<>();
    int previous = at - 1;
    for (; previous >= 0 && uses.get(previous).thread != use.thread; previous--) {
      if (uses.get(previous).write) {
        written.addAll(uses.get(previous).bytes);
      }
    }
    if (previous < 0 || written.isEmpty()) {
      return "";
    }
    for (Use later : uses.subList(at, uses.size())) {
      if (later.thread != use.thread && later.write) {
        break;
      }
      if (later.thread == use.thread && later.bytes.stream().anyMatch(written::contains)) {
        return "true";
      }
    }
    return (use.write ? "WAW " : "RAW ") + use.site + " " + taker(uses, at).site;
  }

  /** The first write of the last run of one thread's accesses that has any. */
  private static Use taker(List<Use> uses, int before) {
    int at = before - 1;
    while (!uses.get(at).write) {
      at--;
    }
    Use taker = uses.get(at);
    for (; uses.get(at).thread == taker.thread; at--) {
      taker = uses.get(at).write ? uses.get(at) : taker;
    }
    return taker;
  }
}
