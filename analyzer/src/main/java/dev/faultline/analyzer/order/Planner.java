package dev.faultline.analyzer.order;

import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.survey.Survey;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.SavedPlan;
import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.FileFacts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The synchronisation layer that every scheme shares. After the {@link Survey}, it walks the
 * recorded order once more and writes down, for each thread, what replay must do between its
 * accesses.
 */
public final class Planner {
  private Planner() {}

  /**
   * Decides a process's synchronisation.
   *
   * @param declaredAtomic tells the globals that the user declares atomic, by name
   * @param jobs the cores that it may use, which changes no result
   * @param saved where other analyses of the trace may have left the plan, or will look for it
   */
  public static Plan plan(
      ProcessTrace process, Predicate<String> declaredAtomic, int jobs, @Nullable SavedPlan saved) {
    BlockTable table = new BlockTable(process.program());
    List<FileFacts.Symbol> atomics = new ArrayList<>(table.globals.atomics());
    Set<Plan.Evidence> evidence = new LinkedHashSet<>();
    atomics.forEach(a -> evidence.add(new Plan.Evidence(a.name(), "of an atomic type", -1)));
    for (FileFacts.Symbol variable : table.globals.variables()) {
      if (declaredAtomic.test(variable.name())) {
        atomics.add(variable);
        evidence.add(new Plan.Evidence(variable.name(), "declared atomic in the rules file", -1));
      }
    }
    Plan plan = saved == null ? null : saved.load(table).orElse(null);
    if (plan == null) {
      plan = walk(process, table, atomics, evidence, jobs);
      if (saved != null) {
        saved.save(plan);
      }
    }
    return plan;
  }

  private static Plan walk(
      ProcessTrace process,
      BlockTable table,
      List<FileFacts.Symbol> atomics,
      Set<Plan.Evidence> evidence,
      int jobs) {
    Survey.Foresight survey = Survey.of(process, table, jobs);
    evidence.addAll(survey.evidence());
    StepStore store = new StepStore();
    try (RecordedWalk walk = new RecordedWalk(process, table, jobs)) {
      StepWriter steps = new StepWriter(walk, store);
      EventRules rules = new EventRules(walk, table, steps, survey, atomics);
      walk.run(rules);
      rules.blocks.privateAccesses.writeTo(table);
      return new Plan(
          process,
          table,
          steps.finish(),
          rules.threads.roots(),
          rules.threads.peak(),
          rules.lifetimes.memory.peakBytes(),
          List.copyOf(evidence),
          rules.units(),
          store);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }
}
