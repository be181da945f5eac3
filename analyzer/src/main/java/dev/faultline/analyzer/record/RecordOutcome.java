package dev.faultline.analyzer.record;

import dev.faultline.analyzer.record.schedule.Course;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a recording went. The totals cover every process image.
 *
 * @param exitStatus the program's, or 128 plus the signal that killed it
 * @param complete whether the trace holds all that the program did
 * @param course null unless the schedule was controlled
 * @param warnings whole sentences, which the trace also keeps as its caveats
 */
public record RecordOutcome(
    int exitStatus,
    int processes,
    int threads,
    long instructions,
    long accesses,
    long storedBytes,
    boolean complete,
    List<String> warnings,
    @Nullable Course course) {}
