package dev.faultline.analyzer.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The slow twin: it keeps the whole performed order, and searches it after each access. */
final class PlainCycles implements Consumer<Access> {
  private record Arrow(Access from, Access to) {}

  private final List<Access> performed = new ArrayList<>();
  private final List<Arrow> arrows = new ArrayList<>();

  /** The sites of the accesses that closed a cycle through two cores, and through any number. */
  final Set<Long> closingTwoCores = new HashSet<>();

  final Set<Long> closingAny = new HashSet<>();

  @Override
  public void accept(Access reused) {
    if ((reused.bits & AccessBits.UNCHECKED) != 0) {
      return;
    }
    Access access = new Access().copyFrom(reused);
    Set<Access> sources = access.isStale() ? Set.of() : sourcesOf(access);
    for (Access source : sources) {
      for (Arrow back : arrows) {
        if (inProgramOrder(access, back.from) && inProgramOrder(back.to, source)) {
          closingTwoCores.add(access.site);
        }
      }
    }
    if (reaches(access, sources)) {
      closingAny.add(access.site);
    }
    sources.forEach(source -> arrows.add(new Arrow(source, access)));
    performed.add(access);
  }

  /** Other cores' accesses that conflict with it on a byte that no third core wrote since. */
  private Set<Access> sourcesOf(Access access) {
    Set<Access> sources = new HashSet<>();
    for (long address = access.address; address < access.address + access.size(); address++) {
      Set<Integer> writers = new HashSet<>();
      for (int i = performed.size() - 1; i >= 0 && writers.size() < 2; i--) {
        Access past = performed.get(i);
        if (address < past.address || address >= past.address + past.size()) {
          continue;
        }
        if (past.core != access.core
            && (past.isWrite() || access.isWrite())
            && Set.of(past.core).containsAll(writers)) {
          sources.add(past);
        }
        if (past.isWrite()) {
          writers.add(past.core);
        }
      }
    }
    return sources;
  }

  private boolean reaches(Access start, Set<Access> targets) {
    Set<Access> seen = new HashSet<>();
    ArrayDeque<Access> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      Access at = open.remove();
      if (targets.stream().anyMatch(target -> inProgramOrder(at, target))) {
        return true;
      }
      for (Arrow arrow : arrows) {
        if (inProgramOrder(at, arrow.from) && seen.add(arrow.to)) {
          open.add(arrow.to);
        }
      }
    }
    return false;
  }

  private static boolean inProgramOrder(Access first, Access second) {
    return first.thread == second.thread && first.sequence <= second.sequence;
  }
}
