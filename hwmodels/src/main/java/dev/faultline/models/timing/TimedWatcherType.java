package dev.faultline.models.timing;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.settings.Settings;
import java.util.Map;
import java.util.function.Function;

/**
 * A scheme whose {@link Watcher} runs on the common machine, or on that of {@code --machine}. It
 * has a replay of its own and the baseline that all timed schemes share. Its results gain {@code
 * slowdown}, {@code cycles}, {@code baseline_cycles}, the caches' metrics and the traffic.
 */
public interface TimedWatcherType extends SchemeType {
  /** Makes the model. It hears of one access at a time, just after the caches have served it. */
  Watcher watch(Settings settings, Host host, TimedMachine machine);

  @Override
  default Scheme create(Settings settings, Host host) {
    MachineHandle machine = new MachineHandle(settings);
    return new WatcherOnMachine(watch(settings, host, machine), machine, host);
  }

  @Override
  default Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return NoDetection.on(CommonMachine.design(settings));
  }
}
