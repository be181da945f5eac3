package dev.faultline.models.result;

import java.util.List;

/**
 * What the search through a program's schedules found.
 *
 * @param tries 0 if there was no search
 * @param failure what the failing run does, such as "dies of SIGABRT"; empty if none failed
 * @param story that run's turns
 */
public record Exploration(int tries, String failure, List<Scene> story) {
  public static final Exploration NONE = new Exploration(0, "", List.of());

  /**
   * One turn, or several that are alike.
   *
   * @param thread the one that runs; -1 for several
   * @param isForced whether the thread is overtaken at its end
   * @param sentence tells of it
   * @param site where it ends, if that is known; its stack is empty otherwise
   */
  public record Scene(int thread, boolean isForced, String sentence, AccessSite site) {}

  public boolean hasFailed() {
    return !failure.isEmpty();
  }

  public long forcedSwitches() {
    return story.stream().filter(Scene::isForced).count();
  }
}
