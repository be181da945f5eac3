package dev.faultline.analyzer.record.launch;

import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.window.Window;
import dev.faultline.analyzer.rules.DeclaredFunction;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to record, and where to.
 *
 * @param maxBytes the size at which the trace is cut off
 * @param force whether an existing trace may be replaced
 * @param directions null unless the schedule is controlled
 */
public record RecordRequest(
    List<String> command,
    Path trace,
    Window window,
    ThreadOrder order,
    List<DeclaredFunction> declaredFunctions,
    long maxBytes,
    boolean force,
    SourceSearch sources,
    Ending ending,
    @Nullable Directions directions) {}
