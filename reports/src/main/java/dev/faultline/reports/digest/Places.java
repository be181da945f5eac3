package dev.faultline.reports.digest;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.Comparator;
import java.util.List;

/** Names for places in code and in memory, from whatever is known of them. */
public final class Places {
  /** By file and line. */
  public static final Comparator<AccessSite> SOURCE_ORDER =
      Comparator.comparing((AccessSite site) -> site.location().file())
          .thenComparingInt(site -> site.location().line())
          .thenComparing(site -> full(site));

  private static final int MAX_FUNCTION_LENGTH = 160;

  private Places() {}

  /** The name of a template's instance can fill a screen, and is cut. */
  public static String function(SourceFrame frame) {
    return Words.shortened(frame.function(), MAX_FUNCTION_LENGTH);
  }

  /** {@code file:line}, or else a place in a binary, or else a label. Empty if nothing is known. */
  public static String full(SourceFrame frame) {
    if (!frame.file().isEmpty()) {
      return frame.line() > 0 ? frame.file() + ":" + frame.line() : withOffset(frame.file(), frame);
    }
    if (!frame.binary().isEmpty()) {
      return withOffset(frame.binary(), frame);
    }
    return frame.line() > 0 ? "line " + frame.line() : frame.function();
  }

  /** It identifies the site too: accesses with the same name are merged. */
  public static String full(AccessSite site) {
    String place = full(site.location());
    if (!place.isEmpty()) {
      return place;
    }
    return site.pc() == 0 ? "unknown place" : Numbers.hex(site.pc());
  }

  public static String brief(SourceFrame frame) {
    return Words.fileName(full(frame));
  }

  public static String brief(AccessSite site) {
    return Words.fileName(full(site));
  }

  /** Names two sites, whichever of them came first. */
  public static List<String> pair(AccessSite one, AccessSite another) {
    return sorted(full(one), full(another));
  }

  public static List<String> sorted(String one, String another) {
    return one.compareTo(another) <= 0 ? List.of(one, another) : List.of(another, one);
  }

  public static String variable(Variable variable, long address) {
    if (variable.name().isEmpty()) {
      return Numbers.hex(address);
    }
    // After a phrase that ends in file:line, "+offset" would read as part of the line.
    return variable.offset() == 0 || variable.kind() == Variable.Kind.GLOBAL
        ? variable.label()
        : "byte " + variable.offset() + " of " + variable.name();
  }

  /** With the source's name for it, such as "box->letter (heap block from main.c:12)". */
  public static String variable(Finding finding) {
    String storage = variable(finding.variable(), finding.address());
    String member = finding.member();
    // A global's own name says more than that of a pointer to it.
    boolean informs =
        finding.variable().kind() == Variable.Kind.GLOBAL
            ? member.contains(".") || member.contains("->")
            : !member.isEmpty();
    return informs ? member + " (" + storage + ")" : storage;
  }

  public static String thread(int thread) {
    return thread < 0 ? "another thread" : "thread " + thread;
  }

  /** Such as {@code thread 2 "worker"}. */
  public static String thread(int thread, Circumstances circumstances) {
    String name = threadName(thread, circumstances);
    return thread(thread) + (name.isEmpty() ? "" : " \"" + name + "\"");
  }

  /** What the program called the thread; or empty. */
  public static String threadName(int thread, Circumstances circumstances) {
    return circumstances.threads().stream()
        .filter(origin -> origin.thread() == thread)
        .map(Circumstances.Origin::name)
        .findFirst()
        .orElse("");
  }

  /** Such as "thread 2 in worker". */
  public static String actor(AccessSite site) {
    String function = site.location().function();
    return thread(site.thread()) + (function.isEmpty() ? "" : " in " + function);
  }

  /** What the later access did, as far as the kind tells. */
  public static String laterAction(ExceptionKind kind) {
    return action(kind, ExceptionKind.RAW, ExceptionKind.WAR);
  }

  public static String earlierAction(ExceptionKind kind) {
    return action(kind, ExceptionKind.WAR, ExceptionKind.RAW);
  }

  /** What the later access did, as a noun such as "write" or "free". */
  public static String laterAction(Finding finding) {
    List<Circumstances.Side> sides = finding.circumstances().sides();
    return sides.isEmpty() ? laterAction(finding.kind()) : sides.get(0).action();
  }

  public static String earlierAction(Finding finding) {
    List<Circumstances.Side> sides = finding.circumstances().sides();
    return sides.size() < 2 ? earlierAction(finding.kind()) : sides.get(1).action();
  }

  private static String action(ExceptionKind kind, ExceptionKind reads, ExceptionKind writes) {
    String name = kind.name();
    if (name.equals(reads.name())) {
      return "read";
    }
    return name.equals(writes.name()) || name.equals(ExceptionKind.WAW.name()) ? "write" : "access";
  }

  private static String withOffset(String file, SourceFrame frame) {
    return frame.offset() == 0 ? file : file + "+" + Numbers.hex(frame.offset());
  }
}
