package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.source.SourceFiles.Topic;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.x86.Decoded;

/**
 * Finds the calls of {@code omp_get_thread_num} that GCC makes for static loops and {@code master}.
 * Their lines are arbitrary, and it merges them with the program's own. So the only evidence is
 * that the sources never ask.
 */
public final class ThreadNumbers {
  private final Code code;
  private final DebugInfo debug;
  private final BuiltSources sources;

  public ThreadNumbers(Code code, DebugInfo debug, BuiltSources sources) {
    this.code = code;
    this.debug = debug;
    this.sources = sources;
  }

  public boolean isCompilersCall(Decoded call, Place place) {
    if (place.unit() < 0
        || call.target().isEmpty()
        || !code.importOfStub(call.target().getAsLong()).startsWith("omp_get_thread_num")) {
      return false;
    }
    for (Frame frame : place.frames()) {
      sources.macros(frame.file(), debug.unit(place.unit()));
      if (frame.system() || !sources.text(frame.file()).hasLine(1)) {
        return false;
      }
    }
    return !sources.mention(Topic.THREAD_NUMBER);
  }
}
