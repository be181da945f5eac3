package dev.faultline.analyzer.batch;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A program to record, or a trace that exists. Text that the manifest leaves out is empty.
 *
 * @param home the folder of its manifest, where its paths start unless it belongs to a suite
 * @param inputs files that must exist, and whose contents are part of the recording's key
 * @param limit 0 for none
 * @param threads its own thread counts, in place of the study's
 */
record Workload(
    String name,
    Path home,
    String suite,
    String directory,
    List<String> command,
    String stdin,
    String stdinText,
    List<String> inputs,
    Map<String, String> environment,
    String roi,
    long skip,
    long limit,
    boolean deterministic,
    boolean coarseOrder,
    String trace,
    List<Long> threads) {
  static final String THREADS = "{threads}";

  boolean takesThreads() {
    return Stream.of(
            command, inputs, environment.values(), List.of(directory, stdin, stdinText, trace))
        .flatMap(texts -> texts.stream())
        .anyMatch(text -> text.contains(THREADS));
  }
}
