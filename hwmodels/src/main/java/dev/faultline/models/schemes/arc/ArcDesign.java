package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.aim.AccessInformationMemory;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Link;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.stream.Stream;

/**
 * The design point that the settings choose.
 *
 * @param linkBytes what a commit streams in a cycle, which is at most the bandwidth
 */
record ArcDesign(
    CoreDesign core,
    Level l2,
    Level shared,
    int aimEntries,
    int signatureBits,
    boolean defersWriteBacks,
    int linkBytes) {

  private static final Setting<Integer> AIM_ENTRIES = AccessInformationMemory.entriesSetting("arc");
  private static final Setting<Integer> SIGNATURE_BITS =
      Setting.integer("arc.signature-bits", 112, 1, 65_536, "Bits of each core's write signature");
  private static final Setting<Boolean> DEFER =
      Setting.flag(
          "arc.defer-write-backs",
          true,
          "A committed line stays in its core until another needs it");
  private static final Setting<Integer> LINK_BYTES =
      Setting.integer(
          "arc.link-bytes", 67, 1, 4096, "Bytes that a commit streams in a cycle; 67 is 100 GB/s");

  static List<Setting<?>> settings() {
    List<Setting<?>> own = List.of(AIM_ENTRIES, SIGNATURE_BITS, DEFER, LINK_BYTES);
    return Stream.concat(own.stream(), CommonMachine.settings().stream()).toList();
  }

  static ArcDesign of(Settings settings) {
    CoreDesign core = CommonMachine.design(settings);
    Machine machine = core.machine();
    Level l2 = machine.l2();
    Level shared = machine.shared();
    if (l2 == null || shared == null || !machine.hasDirectory()) {
      throw new SettingException(
          "arc needs a machine with a private L2, a shared cache and a directory: set"
              + " machine.l2-kb, machine.shared-kb and machine.directory, or leave arc out");
    }
    return new ArcDesign(
        core,
        l2,
        shared,
        settings.get(AIM_ENTRIES),
        settings.get(SIGNATURE_BITS),
        settings.get(DEFER),
        machine.link() instanceof Link.Shared link
            ? Math.min(link.bytesPerCycle(), settings.get(LINK_BYTES))
            : settings.get(LINK_BYTES));
  }

  Machine machine() {
    return core.machine();
  }
}
