package dev.faultline.models.schemes.drfx;

import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.MemoryModel;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Describes {@link Drfx} and the machines that it is compared with. */
public final class DrfxType implements SchemeType {

  static final String SOFT_FENCES = "soft-fences";
  static final String TSO = "tso";

  @Override
  public SchemeInfo info() {
    return new SchemeInfo(
        "drfx",
        "DRFx",
        "Efficient Processor Support for DRFx, a Memory Model with Exceptions (ASPLOS 2011)",
        "a conflict between bounded regions that are in flight together",
        false,
        List.of(
            "Regions are a few dozen accesses long, so most races raise nothing in one run.",
            "Soft fences are placed at replay. The cost of the optimisations that a DRFx compiler"
                + " gives up cannot be seen in a binary.",
            Multicore.LIMITS));
  }

  @Override
  public List<Setting<?>> settings() {
    return DrfxDesign.settings();
  }

  @Override
  public void validate(Settings settings) {
    DrfxDesign.of(settings);
  }

  @Override
  public Scheme create(Settings settings, Host host) {
    return new Drfx(settings, host, null);
  }

  @Override
  public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    DrfxDesign design = DrfxDesign.of(settings);
    CoreDesign drf0 = design.core();
    // A shared baseline has no fences around atomics, so DRFx pays for those itself.
    Fencing fencing = CommonMachine.isShared(settings) ? Fencing.CALLS : design.fencing();
    NoDetection baseline = new NoDetection(drf0, fencing);
    if (drf0.isInOrder()) {
      // Such a core already obeys TSO, and each soft fence costs it just one cycle.
      return Map.of(NoDetection.NAME, baseline, TSO, baseline);
    }
    CoreDesign tso = drf0.under(MemoryModel.PC, settings.get(DrfxDesign.TSO_STORE_BUFFER));
    return Map.of(
        NoDetection.NAME,
        baseline,
        SOFT_FENCES,
        host -> new SoftFencesOnly(design, host),
        TSO,
        new NoDetection(tso, Fencing.INSTRUCTIONS));
  }
}
