package dev.faultline.analyzer.findings;

import dev.faultline.models.Measurements;
import dev.faultline.models.result.Finding;
import java.util.List;

/** What one scheme found and measured in one replay of one process. */
public record SchemeOutcome(List<Finding> findings, Measurements measurements) {}
