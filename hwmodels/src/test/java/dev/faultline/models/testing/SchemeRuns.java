package dev.faultline.models.testing;

import dev.faultline.models.Measurements;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.Map;

/** Sets up and measures a timed scheme that a test drives call by call. */
public final class SchemeRuns {
  private SchemeRuns() {}

  /** Takes settings as "key=value". */
  public static Settings settings(SchemeType type, String... choices) {
    Settings settings = Settings.DEFAULTS;
    for (String choice : choices) {
      String[] parts = choice.split("=", 2);
      Setting<?> setting =
          type.settings().stream().filter(s -> s.key().equals(parts[0])).findFirst().orElseThrow();
      settings = settings.withText(setting, parts[1]);
    }
    return settings;
  }

  /** Against a baseline that did nothing. */
  public static Measurements measure(Scheme scheme) {
    Measurements idle = new Measurements();
    new NoDetection(CoreDesign.inOrder(Machine.COMMON), Fencing.CALLS)
        .apply(new FakeHost(1))
        .measure(idle, Map.of());
    Measurements out = new Measurements();
    scheme.measure(out, Map.of(NoDetection.NAME, idle));
    return out;
  }
}
