package dev.faultline.models.schemes.ce;

import dev.faultline.models.Host;
import dev.faultline.models.SchemeType;
import dev.faultline.models.Timeable;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.metadata.shadow.SiteLists;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;

/** The scheme {@code ce}. Its defaults are the machine of the paper's section 5.1. */
public final class ConflictExceptionsType implements Timeable {
  public static final Setting<Integer> L1_KB =
      Setting.integer("ce.l1-kb", 32, 1, 16 * 1024, "Kilobytes in each private L1");
  public static final Setting<Integer> L1_WAYS =
      Setting.integer("ce.l1-ways", 8, 1, 64, "Ways of the private L1");
  public static final Setting<Integer> LINE_BYTES =
      Setting.powerOfTwo("ce.line-bytes", 32, 2, 64, "Bytes in a cache line");

  static final Setting<Boolean> PTHREAD_REGIONS =
      Setting.flag(
          "ce.pthread-regions",
          false,
          "End regions at pthread calls alone, as the paper does, and not at atomics or pipes");

  static final String MISSED_CONFLICTS =
      "Once two active regions have written the same byte, the protocol may miss further"
          + " conflicts on that byte. It never invents one.";

  static final SchemeInfo INFO =
      new SchemeInfo(
          "ce",
          "Conflict Exceptions",
          "Conflict Exceptions: Simplifying Concurrent Language Semantics with Precise Hardware"
              + " Exceptions for Data-Races, ISCA 2010",
          "a byte conflict between active regions, eagerly",
          false,
          List.of(
              "There is no timing without --machine, as in the paper, and every transaction is atomic.",
              "The paper gives no message sizes. A header has 8 bytes here.",
              MISSED_CONFLICTS,
              "Lines that a context switch evicts count as plain MOESI traffic."));

  @Override
  public SchemeInfo info() {
    return INFO;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(L1_KB, L1_WAYS, LINE_BYTES, PTHREAD_REGIONS);
  }

  @Override
  public void validate(Settings settings) {
    geometry(settings);
  }

  @Override
  public Watcher watch(Settings settings, Host host) {
    return model(geometry(settings), settings, host);
  }

  @Override
  public SchemeType timed() {
    return TimedType.CE;
  }

  static ConflictExceptions model(CacheGeometry geometry, Settings settings, Host host) {
    return new ConflictExceptions(
        new ConflictProtocol(geometry, new SiteLists()), settings.get(PTHREAD_REGIONS), host);
  }

  static CacheGeometry geometry(Settings settings) {
    return CacheGeometry.of(
        "the cache of ce.l1-kb, ce.l1-ways and ce.line-bytes",
        1024L * settings.get(L1_KB),
        settings.get(L1_WAYS),
        settings.get(LINE_BYTES));
  }
}
