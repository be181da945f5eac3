package dev.faultline.models.schemes.arc;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The scheme {@code arc}. See {@link Arc}. */
public final class ArcType implements SchemeType {
  @Override
  public SchemeInfo info() {
    return new SchemeInfo(
        "arc",
        "ARC",
        "Rethinking Support for Region Conflict Exceptions, IPDPS 2019",
        "a byte conflict between regions, at an eviction or a region's end",
        false,
        List.of(
            "A trace has no values, so any write that another thread has published counts as a"
                + " change. Hardware would let a write of the same value pass.",
            "A conflict passes when its regions still serialise, as when the reader ends first.",
            Multicore.IN_ORDER,
            "Atomic accesses are not checked, and use coherent caches of their own."));
  }

  @Override
  public List<Setting<?>> settings() {
    return ArcDesign.settings();
  }

  @Override
  public void validate(Settings settings) {
    ArcDesign.of(settings);
  }

  @Override
  public Scheme create(Settings settings, Host host) {
    return new Arc(settings, host, new SiteLists());
  }

  @Override
  public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return NoDetection.on(ArcDesign.of(settings).core());
  }
}
