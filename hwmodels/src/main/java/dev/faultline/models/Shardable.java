package dev.faultline.models;

import dev.faultline.models.settings.Settings;
import java.util.List;

/**
 * A watcher whose addresses have nothing to do with each other. Its shards each hear the whole
 * replay, on Java threads of their own, and model a share of the memory.
 */
public interface Shardable extends WatcherType {
  /** Memory is shared out in stripes of 4 KB. */
  int STRIPE_SHIFT = 12;

  /** A shard for each host. Once all have finished, the first measures for them all. */
  List<Watcher> createShards(Settings settings, List<? extends Host> hosts);

  @Override
  default Watcher watch(Settings settings, Host host) {
    return createShards(settings, List.of(host)).get(0);
  }
}
