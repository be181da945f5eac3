package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.record.hooks.HookTable;
import dev.faultline.analyzer.record.launch.CallersEnvironment;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.launch.Installation;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.Session;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.analyzer.record.launch.ValgrindCommand;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.window.Window;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The program, and how it is to be run and checked.
 *
 * @param timeout of each run; null to choose one
 * @param resetsSignals whether Java ignores signals that the program must not
 */
public record Examinee(
    List<String> command,
    AnalysisRequest check,
    SourceSearch sources,
    @Nullable Duration timeout,
    boolean resetsSignals) {
  RecordRequest request(Path trace, Directions directions, @Nullable Duration limit) {
    directions.resetsSignals = resetsSignals;
    return new RecordRequest(
        command,
        trace,
        Window.WHOLE_RUN,
        ThreadOrder.PARALLEL,
        check.rules().declaredFunctions(),
        Long.MAX_VALUE,
        true,
        sources,
        new Ending(limit, true),
        directions);
  }

  /** The command of a run that makes no trace. */
  ProcessBuilder untraced(Session session, Directions directions) {
    ProcessBuilder builder =
        new ProcessBuilder(
            new ValgrindCommand(
                    Installation.find(), session, request(Path.of(""), directions, null))
                .words());
    CallersEnvironment.restore(builder.environment());
    return builder;
  }

  Session newSession() throws IOException {
    return new Session(HookTable.of(request(Path.of(""), new Directions(), null), true));
  }
}
