package dev.faultline.analyzer.record;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.analyzer.record.window.Window;
import dev.faultline.analyzer.rules.DeclaredFunction;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the test programs, and records them within this JVM. */
final class Studio {
  static final Path SOURCES =
      Workbench.ROOT.resolve("analyzer/src/test/resources/dev/faultline/analyzer/record");

  final Workbench bench;
  @Nullable String regionOfInterest;
  long skip;
  long limit;
  ThreadOrder order = ThreadOrder.PARALLEL;
  List<DeclaredFunction> declared = List.of();
  long maxBytes = Long.MAX_VALUE;
  boolean force = true;
  Ending ending = Ending.NEVER;

  Studio(Path folder) {
    bench = new Workbench(folder);
  }

  /** Binds at once, so that the loader stays out of the parts that tests look at. */
  Path build(String source, String... flags) {
    Stream<String> always = Stream.of("-D_GNU_SOURCE", "-fno-builtin", "-Wl,-z,now");
    return bench.build(
        SOURCES.resolve(source), Stream.concat(always, Stream.of(flags)).toArray(String[]::new));
  }

  Path trace() {
    return bench.path("the trace");
  }

  Recorded record(Object... command) {
    List<String> words = Arrays.stream(command).map(Object::toString).toList();
    RecordOutcome outcome =
        Recording.run(
            new RecordRequest(
                words,
                trace(),
                new Window(regionOfInterest, skip, limit),
                order,
                declared,
                maxBytes,
                force,
                SourceSearch.NONE,
                ending,
                null),
            RecordingObserver.none(),
            process ->
                process
                    .directory(bench.path(".").toFile())
                    .redirectInput(new File("/dev/null"))
                    .redirectOutput(bench.path("stdout").toFile())
                    .redirectError(bench.path("stderr").toFile())
                    .start());
    return new Recorded(outcome, trace(), bench.read("stdout"), bench.read("stderr"));
  }
}
