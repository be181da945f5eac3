package dev.faultline.analyzer.analysis;

import dev.faultline.models.SchemeType;
import dev.faultline.models.Timeable;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.List;

/** Schemes and settings as they stand once any machine that all share has been imposed on them. */
public record MachineChoice(List<SchemeType> schemes, Settings settings) {
  /** Throws a {@code SettingException} for settings that do not fit together. */
  public static MachineChoice of(List<SchemeType> named, Settings chosen) {
    boolean shared = CommonMachine.isShared(chosen);
    List<SchemeType> schemes =
        named.stream()
            .map(type -> shared && type instanceof Timeable untimed ? untimed.timed() : type)
            .toList();
    Settings settings =
        CommonMachine.imposedOn(
            schemes.stream().flatMap(type -> type.settings().stream()).toList(), chosen);
    schemes.forEach(type -> type.validate(settings));
    return new MachineChoice(schemes, settings);
  }

  /** A sentence for each scheme whose own settings take it off the shared machine. */
  List<String> caveats() {
    List<String> caveats = new ArrayList<>();
    for (SchemeType type : schemes) {
      List<String> keys = CommonMachine.departures(type.settings(), settings);
      if (!keys.isEmpty()) {
        caveats.add(
            ("The machine of " + type.info().id() + " differs from the shared one in ")
                + (String.join(", ", keys) + "."));
      } else if (hasBaselineOfItsOwn(type)) {
        caveats.add(
            "The settings of "
                + type.info().id()
                + " give it a baseline of its own, off the shared machine.");
      }
    }
    return caveats;
  }

  private boolean hasBaselineOfItsOwn(SchemeType type) {
    Object baseline = type.baselines(settings).get(NoDetection.NAME);
    return CommonMachine.isShared(settings)
        && baseline != null
        && !NoDetection.on(CommonMachine.design(settings)).containsValue(baseline);
  }
}
