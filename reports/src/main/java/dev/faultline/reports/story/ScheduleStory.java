package dev.faultline.reports.story;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Exploration;
import dev.faultline.reports.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Tells a failing schedule, turn by turn. */
public final class ScheduleStory {
  private ScheduleStory() {}

  public static Story of(Exploration search) {
    List<Story.Step> steps = new ArrayList<>();
    for (Exploration.Scene scene : search.story()) {
      boolean isLast = steps.size() == search.story().size() - 1;
      String text =
          scene.sentence().substring(0, 1).toLowerCase(Locale.ROOT)
              + scene.sentence().substring(1, scene.sentence().length() - 1);
      steps.add(
          new Story.Step(
              text,
              scene.site(),
              scene.isForced() || isLast ? Story.Detail.SOURCE_AND_STACK : Story.Detail.PLACE));
    }
    AccessSite end = steps.isEmpty() ? AccessSite.unknown(-1) : steps.get(steps.size() - 1).site();
    return new Story(
        Story.Severity.ERROR,
        new Story.Step(
            "the program " + search.failure() + ", " + cause(search), end, Story.Detail.PLACE),
        steps,
        List.of());
  }

  /** A clause such as "after 2 forced switches". */
  public static String cause(Exploration search) {
    return search.forcedSwitches() == 0
        ? "with no forced switch"
        : "after "
            + Numbers.count(search.forcedSwitches())
            + (search.forcedSwitches() == 1 ? " forced switch" : " forced switches");
  }
}
