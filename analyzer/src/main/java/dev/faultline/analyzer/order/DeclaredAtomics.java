package dev.faultline.analyzer.order;

import dev.faultline.analyzer.plan.Globals;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.code.FileFacts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The globals that are atomic however they are accessed: by their type, or by the rules file. */
final class DeclaredAtomics {
  final Set<Plan.Evidence> reasons = new LinkedHashSet<>();

  private final Globals globals;
  private final Predicate<String> inRules;
  private int knownAtomics;
  private int knownVariables;

  DeclaredAtomics(Globals globals, Predicate<String> inRules) {
    this.globals = globals;
    this.inRules = inRules;
  }

  /** Those of the files that have come since the last call. */
  List<FileFacts.Symbol> takeNew() {
    List<FileFacts.Symbol> added = new ArrayList<>();
    for (; knownAtomics < globals.atomics().size(); knownAtomics++) {
      add(globals.atomics().get(knownAtomics), "of an atomic type", added);
    }
    for (; knownVariables < globals.variables().size(); knownVariables++) {
      if (inRules.test(globals.variables().get(knownVariables).name())) {
        add(globals.variables().get(knownVariables), "declared atomic in the rules file", added);
      }
    }
    return added;
  }

  private void add(FileFacts.Symbol global, String reason, List<FileFacts.Symbol> added) {
    added.add(global);
    reasons.add(new Plan.Evidence(global.name(), reason, -1));
  }
}
