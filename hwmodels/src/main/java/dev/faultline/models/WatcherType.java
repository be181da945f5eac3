package dev.faultline.models;

import dev.faultline.models.settings.Settings;

/** A scheme whose model is a {@link Watcher}, and so costs no replay of its own. */
public interface WatcherType extends SchemeType {
  Watcher watch(Settings settings, Host host);

  @Override
  default Scheme create(Settings settings, Host host) {
    return new WatcherGroup(watch(settings, host));
  }
}
