package dev.faultline.models.schemes.ce;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The scheme {@code ce-plus}, and {@code ce} on a shared machine, which only lacks the AIM. */
public final class TimedType implements SchemeType {
  private static final Setting<Integer> AIM_ENTRIES =
      AccessInformationMemory.entriesSetting("ce-plus");
  private static final List<String> LIMITS =
      List.of(
          Multicore.IN_ORDER,
          "Every region with a data access ends with a message to all cores.",
          ConflictExceptionsType.MISSED_CONFLICTS);

  static final TimedType CE =
      new TimedType(
          "ce", ConflictExceptionsType.INFO.title(), ConflictExceptionsType.INFO.paper(), false);
  public static final TimedType CE_PLUS =
      new TimedType(
          "ce-plus", "CE+", "Rethinking Support for Region Conflict Exceptions, IPDPS 2019", true);

  private final SchemeInfo info;
  private final boolean hasAim;

  private TimedType(String id, String title, String paper, boolean hasAim) {
    info = new SchemeInfo(id, title, paper, ConflictExceptionsType.INFO.raisesOn(), false, LIMITS);
    this.hasAim = hasAim;
  }

  @Override
  public SchemeInfo info() {
    return info;
  }

  @Override
  public List<Setting<?>> settings() {
    List<Setting<?>> own =
        hasAim
            ? List.of(AIM_ENTRIES, ConflictExceptionsType.PTHREAD_REGIONS)
            : new ConflictExceptionsType().settings();
    return Stream.concat(own.stream(), CommonMachine.settings().stream()).toList();
  }

  @Override
  public void validate(Settings settings) {
    design(settings);
  }

  @Override
  public Scheme create(Settings settings, Host host) {
    int aimEntries = hasAim ? settings.get(AIM_ENTRIES) : 0;
    return new TimedConflictExceptions(settings, design(settings), aimEntries, host);
  }

  @Override
  public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return NoDetection.on(design(settings));
  }

  private CoreDesign design(Settings settings) {
    CoreDesign common = CommonMachine.design(settings);
    if (!hasAim) {
      return common.on(withOwnL1(common.machine(), settings));
    }
    if (common.machine().shared() == null) {
      throw new SettingException(
          "ce-plus keeps its AIM beside a shared cache: raise machine.shared-kb, or leave it out");
    }
    return common;
  }

  private static Machine withOwnL1(Machine common, Settings settings) {
    CacheGeometry l1 = ConflictExceptionsType.geometry(settings);
    if (l1.lineBytes() < Byte.SIZE) {
      throw new SettingException("ce.line-bytes must be at least 8 on a shared machine");
    }
    return new Machine(
        l1.lineBytes(),
        new Level(settings.get(ConflictExceptionsType.L1_KB), l1.ways(), common.l1().latency()),
        common.l2(),
        common.shared(),
        common.protocol(),
        common.remoteLatency(),
        common.memoryLatency(),
        common.hasDirectory(),
        common.link());
  }
}
