package dev.faultline.models.schemes.drfx;

import dev.faultline.models.Host;
import dev.faultline.models.machine.core.Core;
import dev.faultline.models.machine.core.Ranges;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.trace.event.AccessBits;
import java.util.List;

/** Lazy conflict detection: a finished region against what the other cores have in flight. */
final class ConflictChecker {
  private final DrfxDesign design;
  private final Host host;
  private final Network network;
  private final DrfxCounts counts;
  private final List<RegionBuffer> cores;
  private final Signatures partial;

  ConflictChecker(
      DrfxDesign design, Host host, Network network, DrfxCounts counts, List<RegionBuffer> cores) {
    this.design = design;
    this.host = host;
    this.network = network;
    this.counts = counts;
    this.cores = cores;
    partial = new Signatures(design.signatureBits(), design.signatureGrain());
  }

  /** Runs a region's check, once every core has reached the time at which it arrives. */
  void check(RegionBuffer requester, BufferedRegion region) {
    region.checked = true;
    int nacks = 0;
    boolean conflicts = false;
    for (int n = 0; n < cores.size(); n++) {
      RegionBuffer core = cores.get(n);
      boolean nack = false;
      for (int i = 0; core != requester && i < core.count(); i++) {
        BufferedRegion other = core.region(i);
        if (other.firstResolved > region.checkArrives) {
          break;
        }
        if (signaturesMeet(region, other)) {
          nack = true;
          conflicts |= compareAddresses(region, other);
        }
      }
      nacks += nack ? 1 : 0;
    }

    if (!design.signatures()) {
      counts.addressSets++;
    } else if (nacks > 0) {
      counts.addressSets++;
      long recheck = network.recheck(region.checkArrives, region.size, nacks);
      counts.falsePositives += conflicts ? 0 : 1;
      if (region.awaited) {
        Core timing = requester.timing;
        counts.nackStalls += timing.stallUntil(timing.now() + recheck);
      }
    }
  }

  /**
   * Raises what the core's outstanding checks will find among the accesses replayed so far, so that
   * no such exception follows its system call.
   */
  void checkEarly(RegionBuffer requester, long nextSerial) {
    for (int r = 0; r < requester.count(); r++) {
      BufferedRegion region = requester.region(r);
      if (region.checked || region.comparedBelow != 0) {
        continue;
      }
      for (int n = 0; n < cores.size(); n++) {
        RegionBuffer core = cores.get(n);
        for (int i = 0; core != requester && i < core.count(); i++) {
          if (signaturesMeet(region, core.region(i))) {
            compareAddresses(region, core.region(i));
          }
        }
      }
      region.comparedBelow = nextSerial;
    }
  }

  private boolean signaturesMeet(BufferedRegion region, BufferedRegion other) {
    long arrives = region.checkArrives;
    if (!other.isInFlight(arrives) || !region.signatures.mayConflict(other.signatures)) {
      return false;
    }
    if (other.lastResolved <= arrives) {
      return true;
    }
    other.signaturesAt(arrives, partial);
    return region.signatures.mayConflict(partial);
  }

  /** The byte-exact check. It tells whether the regions conflict, and raises for each access. */
  private boolean compareAddresses(BufferedRegion region, BufferedRegion other) {
    boolean conflicts = false;
    for (int mine = 0; mine < region.size; mine++) {
      int theirs = firstConflict(region, mine, other);
      if (theirs < 0) {
        continue;
      }
      conflicts = true;
      if (alreadyRaised(region, mine, other, theirs)) {
        continue;
      }
      if (region.resolved(mine) >= other.resolved(theirs)) {
        raise(region, mine, other, theirs);
      } else {
        raise(other, theirs, region, mine);
      }
    }
    return conflicts;
  }

  private static int firstConflict(BufferedRegion region, int mine, BufferedRegion other) {
    long address = region.address(mine);
    int bits = region.bits(mine);
    for (int theirs = 0; theirs < other.size; theirs++) {
      int otherBits = other.bits(theirs);
      if (Ranges.overlap(
              address, AccessBits.size(bits), other.address(theirs), AccessBits.size(otherBits))
          && ((bits | otherBits) & (AccessBits.WRITE | AccessBits.UNCHECKED)) == AccessBits.WRITE
          && other.resolved(theirs) <= region.checkArrives
          && AccessBits.isData(region.serial(mine) < other.serial(theirs) ? bits : otherBits)) {
        return theirs;
      }
    }
    return -1;
  }

  /** Two regions whose checks cross both see their conflict, and it counts once. */
  private static boolean alreadyRaised(
      BufferedRegion region, int mine, BufferedRegion other, int theirs) {
    boolean seenByOther =
        (other.checked || region.serial(mine) < other.comparedBelow)
            && region.isInFlight(other.checkArrives)
            && region.resolved(mine) <= other.checkArrives;
    return seenByOther || other.serial(theirs) < region.comparedBelow;
  }

  private void raise(BufferedRegion later, int access, BufferedRegion earlier, int otherAccess) {
    long address = later.address(access);
    long otherAddress = earlier.address(otherAccess);
    int bits = later.bits(access);
    int otherBits = earlier.bits(otherAccess);
    Host.Detail detail =
        host.exception(ExceptionKind.of(AccessBits.isWrite(bits), AccessBits.isWrite(otherBits)))
            .at(
                Ranges.sharedStart(address, otherAddress),
                Ranges.sharedSize(
                    address, AccessBits.size(bits), otherAddress, AccessBits.size(otherBits)))
            .by(later.thread, later.site(access))
            .after(earlier.thread, earlier.site(otherAccess))
            .raise();
    if (detail != null) {
      detail
          .related("the region that raises starts here", later.thread, later.site(0))
          .related("the region that raises ends here", later.thread, later.site(later.size - 1))
          .related("the other thread's region starts here", earlier.thread, earlier.site(0))
          .related(
              "the other thread's region ends here",
              earlier.thread,
              earlier.site(earlier.size - 1));
    }
  }
}
