package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Describes {@link Vulcan} and the machine that it is compared with. */
public final class VulcanType implements SchemeType {

  @Override
  public SchemeInfo info() {
    return new SchemeInfo(
        "vulcan",
        "Vulcan",
        "Vulcan: Hardware Support for Detecting Sequential Consistency Violations Dynamically"
            + " (MICRO 2012)",
        "a dependence cycle between two cores, which violates sequential consistency",
        false,
        List.of(
            "A violation is predicted for the modelled machine. The recorded run did not have it.",
            "A violation needs two races to overlap in time: use --runs to try many timings.",
            Multicore.LIMITS));
  }

  @Override
  public List<Setting<?>> settings() {
    return VulcanDesign.settings();
  }

  @Override
  public void validate(Settings settings) {
    VulcanDesign.of(settings);
  }

  @Override
  public Scheme create(Settings settings, Host host) {
    return new Vulcan(settings, host, null);
  }

  @Override
  public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return NoDetection.on(VulcanDesign.of(settings).core());
  }
}
