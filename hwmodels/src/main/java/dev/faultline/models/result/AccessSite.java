package dev.faultline.models.result;

import java.util.List;

/**
 * Where a thread made an access.
 *
 * @param thread -1 when unknown
 * @param location the innermost frame outside system code, or else the innermost frame
 * @param stack innermost first, with inlined frames
 * @param code the instruction at {@code pc} and its neighbours; empty in a text trace
 */
public record AccessSite(
    int thread, long pc, SourceFrame location, List<SourceFrame> stack, List<CodeLine> code) {

  public static AccessSite unknown(int thread) {
    return new AccessSite(thread, 0, SourceFrame.UNKNOWN, List.of(), List.of());
  }

  /** A disassembled instruction. */
  public record CodeLine(long pc, String text) {}
}
