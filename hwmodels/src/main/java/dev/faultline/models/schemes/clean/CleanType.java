package dev.faultline.models.schemes.clean;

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

/** The scheme {@code clean}. See {@link Clean}. */
public final class CleanType implements SchemeType {

  @Override
  public SchemeInfo info() {
    return new SchemeInfo(
        "clean",
        "CLEAN",
        "CLEAN: A Race Detector with Cleaner Semantics, ISCA 2015",
        "a WAW or RAW happens-before race",
        false,
        List.of(
            "A write-after-read race is not detected, by design.",
            Multicore.IN_ORDER,
            "A thread's accesses to its own stack cost nothing extra, as in the paper, but they"
                + " are checked unless clean.check-own-stack is false.",
            "Synchronisation follows the recorded order. It is deterministic only in a trace made"
                + " with record --deterministic."));
  }

  @Override
  public List<Setting<?>> settings() {
    return Design.settings();
  }

  @Override
  public void validate(Settings settings) {
    Design.of(settings);
  }

  @Override
  public Scheme create(Settings settings, Host host) {
    return new Clean(Design.of(settings), host);
  }

  @Override
  public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return NoDetection.on(Design.of(settings).core());
  }
}
