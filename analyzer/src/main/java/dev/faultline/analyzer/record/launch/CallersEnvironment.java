package dev.faultline.analyzer.record.launch;

import java.util.List;
import java.util.Map;

/** The launcher changes some variables for Java. A study's jobs must get the user's own. */
public final class CallersEnvironment {
  /** Comes before the name of each variable that the launcher has set aside. */
  private static final String SAVED = "FAULTLINE_CALLERS_";

  private CallersEnvironment() {}

  public static void restore(Map<String, String> environment) {
    if (environment.remove(SAVED) == null) {
      return;
    }
    environment.remove("LC_ALL");
    for (String name : List.copyOf(environment.keySet())) {
      if (name.startsWith(SAVED)) {
        environment.put(name.substring(SAVED.length()), environment.remove(name));
      }
    }
  }
}
