package dev.faultline.reports.story;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.story.Story.Detail;
import dev.faultline.reports.story.Story.Step;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What races and bugs tell alike: where their threads and memory came from, and their process. */
final class Background {
  private static final int MAX_CREATIONS = 6;
  private static final int MAX_COMMANDS = 20;
  private static final int MAX_LISTED = 8;

  private Background() {}

  /** Threads that one call made are told together. */
  static List<Step> creations(Circumstances circumstances) {
    Map<List<Object>, List<Circumstances.Origin>> byCall = new LinkedHashMap<>();
    for (Circumstances.Origin origin : circumstances.threads()) {
      if (!origin.creation().isEmpty()) {
        byCall
            .computeIfAbsent(
                List.of(origin.creator(), origin.creation()), call -> new ArrayList<>())
            .add(origin);
      }
    }
    List<Step> steps = new ArrayList<>();
    for (List<Circumstances.Origin> made : byCall.values()) {
      Circumstances.Origin first = made.get(0);
      String who = threads(made.stream().map(Circumstances.Origin::thread).toList(), circumstances);
      String text =
          who
              + (made.size() == 1 ? " was" : " were")
              + " created here, by "
              + Places.thread(first.creator(), circumstances);
      steps.add(new Step(text, site(first.creator(), first.creation()), Detail.STACK));
    }
    return steps.subList(0, Math.min(steps.size(), MAX_CREATIONS));
  }

  static Optional<Step> allocation(Variable variable, Detail detail) {
    if (variable.allocation().isEmpty()) {
      return Optional.empty();
    }
    String text =
        variable.size() > 0
            ? "the block of " + Numbers.count(variable.size(), "byte") + " was allocated here"
            : "the memory was allocated here";
    return Optional.of(new Step(text, site(-1, variable.allocation()), detail));
  }

  static List<String> processes(List<List<String>> commands) {
    List<String> remarks = new ArrayList<>();
    for (List<String> command : commands.subList(0, Math.min(commands.size(), MAX_COMMANDS))) {
      remarks.add("This happened in the process: " + Words.shellCommand(command));
    }
    if (commands.size() > MAX_COMMANDS) {
      String more = Numbers.count(commands.size() - MAX_COMMANDS, "more process");
      remarks.add("This also happened in " + more + ", which report.json lists.");
    }
    return remarks;
  }

  static String threads(List<Integer> threads, Circumstances circumstances) {
    return some(threads.stream().map(thread -> Places.thread(thread, circumstances)).toList());
  }

  /** Such as "a, b and 12 more". */
  static String some(List<String> items) {
    return items.size() <= MAX_LISTED + 1
        ? Words.list(items)
        : String.join(", ", items.subList(0, MAX_LISTED))
            + " and "
            + Numbers.count(items.size() - MAX_LISTED)
            + " more";
  }

  private static AccessSite site(int thread, List<SourceFrame> stack) {
    SourceFrame location =
        stack.stream().filter(frame -> !frame.system()).findFirst().orElse(stack.get(0));
    return new AccessSite(thread, 0, location, stack, List.of());
  }
}
