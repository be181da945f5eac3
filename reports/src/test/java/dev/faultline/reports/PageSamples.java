package dev.faultline.reports;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SourceFrame;
import java.util.List;
import java.util.stream.IntStream;

/** Results that only the page's tests need. */
final class PageSamples {
  private PageSamples() {}

  /** An access in bank.c, with the innermost function first and on line 10. */
  static AccessSite called(int thread, String... functions) {
    List<SourceFrame> stack =
        IntStream.range(0, functions.length)
            .mapToObj(at -> Samples.frame(functions[at], "bank.c", 10 + at))
            .toList();
    return new AccessSite(thread, 0x401000, stack.get(0), stack, List.of());
  }
}
