package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.plan.DescriptorBytes;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import java.util.List;

/** Tells a programmer what each side of a race held, and what to do about it. */
final class RaceExplainer {
  private final SchemeHost host;
  private final SourceNames names;
  private final GuardProfile profile;

  RaceExplainer(SchemeHost host, SourceNames names, GuardProfile profile) {
    this.host = host;
    this.names = names;
    this.profile = profile;
  }

  /** The later access and the earlier one. Ask at the moment of the race. */
  List<RaceAdvice.Access> sides(
      ExceptionKind kind, long address, int thread, long site, int otherThread, long otherSite) {
    return List.of(
        side(thread, site, address, !kind.name().equals(ExceptionKind.RAW.name())),
        side(otherThread, otherSite, address, !kind.name().equals(ExceptionKind.WAR.name())));
  }

  Finding explained(Finding finding, List<RaceAdvice.Access> sides) {
    return finding.in(
        new Circumstances(
            List.of(),
            sides.stream().map(RaceAdvice.Access::side).toList(),
            advice(finding, sides),
            List.of()));
  }

  private RaceAdvice.Access side(int thread, long site, long address, boolean writes) {
    List<HeldLocks.Held> locks = profile.locksOf(thread, site, address);
    List<String> lockNames =
        locks.stream()
            .map(lock -> lockName(lock.address()) + (lock.isShared() ? " for reading" : ""))
            .distinct()
            .toList();
    return new RaceAdvice.Access(
        new Circumstances.Side(profile.actionOf(site, writes), lockNames),
        thread,
        SourceNames.shortName(names.location(host.instructions(site))),
        locks,
        site >= 0 && names.isAtomic(CallTree.instructionOf(site)),
        host.spins(site));
  }

  private String lockName(long address) {
    return SourceNames.objectName("lock", address, host.variableAt(address));
  }

  private String advice(Finding finding, List<RaceAdvice.Access> sides) {
    Variable variable = finding.variable();
    String name =
        finding.member().isEmpty() && SourceNames.isSymbol(variable)
            ? variable.name()
            : finding.member();
    boolean fitsAtomic =
        finding.size() <= Long.BYTES
            && !variable.system()
            && DescriptorBytes.descriptorAt(finding.address()) < 0;
    return RaceAdvice.of(
        name.isEmpty() ? "This memory" : "`" + name + "`",
        fitsAtomic,
        sides.get(0),
        sides.get(1),
        profile.guardOf(finding.address()),
        this::lockName);
  }
}
