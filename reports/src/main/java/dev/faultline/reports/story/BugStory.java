package dev.faultline.reports.story;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.reports.story.Story.Detail;
import dev.faultline.reports.story.Story.Severity;
import dev.faultline.reports.story.Story.Step;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells a bug, or a hang, by what each thread did. */
public final class BugStory {
  private static final int MAX_PLACES = 24;
  private static final AccessSite NOWHERE = AccessSite.unknown(-1);

  private BugStory() {}

  public static Story of(Bug bug) {
    List<String> remarks = new ArrayList<>();
    List<Step> steps = steps(bug.places(), bug.circumstances(), remarks);
    // A use after free may have the allocation among its own places.
    Background.allocation(bug.variable(), Detail.STACK)
        .filter(step -> steps.stream().noneMatch(told -> hasSameStack(told, step)))
        .ifPresent(steps::add);
    addCreations(bug.circumstances(), steps);
    if (bug.count() > 1) {
      remarks.add("This was seen " + Numbers.count(bug.count(), "time") + ".");
    }
    if (bug.isUncertain()) {
      remarks.add("Uncertain: " + bug.doubt());
    }
    addRemarks(bug.circumstances(), remarks);
    String text =
        (bug.isUncertain() ? "uncertain: " : "") + bug.kind().label() + ": " + bug.message();
    return new Story(
        bug.isUncertain() ? Severity.WARNING : Severity.ERROR, head(text, steps), steps, remarks);
  }

  public static Story of(Bugs.Hang hang) {
    List<String> remarks = new ArrayList<>();
    List<Step> steps = steps(hang.places(), hang.circumstances(), remarks);
    addCreations(hang.circumstances(), steps);
    addRemarks(hang.circumstances(), remarks);
    String text = "the program was stopped before it finished, with its threads at these places";
    return new Story(Severity.WARNING, head(text, steps), steps, remarks);
  }

  private static Step head(String text, List<Step> steps) {
    return new Step(text, steps.isEmpty() ? NOWHERE : steps.get(0).site(), Detail.PLACE);
  }

  /** The workers of a pool mostly wait alike, and are told together. */
  private static List<Step> steps(
      List<Finding.Related> places, Circumstances circumstances, List<String> remarks) {
    Map<List<Object>, List<Finding.Related>> alike = new LinkedHashMap<>();
    for (Finding.Related place : places) {
      List<Object> key = List.of(place.role(), place.site().location(), place.site().stack());
      alike.computeIfAbsent(key, unused -> new ArrayList<>()).add(place);
    }
    List<Step> steps = new ArrayList<>();
    for (List<Finding.Related> group : alike.values()) {
      List<Integer> threads =
          group.stream().map(place -> place.site().thread()).distinct().toList();
      String who =
          (threads.size() > 1 ? "each of " : "") + Background.threads(threads, circumstances);
      Finding.Related first = group.get(0);
      steps.add(new Step(who + " " + first.role(), first.site(), Detail.SOURCE_AND_STACK));
    }
    if (steps.size() > MAX_PLACES) {
      remarks.add(
          "report.json lists " + Numbers.count(steps.size() - MAX_PLACES, "more place") + ".");
      steps.subList(MAX_PLACES, steps.size()).clear();
    }
    return steps;
  }

  /** A leaked thread's place is its creation, which need not be told twice. */
  private static void addCreations(Circumstances circumstances, List<Step> steps) {
    List<Step> places = List.copyOf(steps);
    for (Step creation : Background.creations(circumstances)) {
      boolean isTold = places.stream().anyMatch(told -> hasSameStack(told, creation));
      steps.add(isTold ? new Step(creation.text(), creation.site(), Detail.PLACE) : creation);
    }
  }

  private static boolean hasSameStack(Step one, Step another) {
    return one.site().stack().equals(another.site().stack());
  }

  private static void addRemarks(Circumstances circumstances, List<String> remarks) {
    remarks.addAll(Background.processes(circumstances.commands()));
    if (!circumstances.advice().isEmpty()) {
      remarks.add(circumstances.advice());
    }
  }
}
