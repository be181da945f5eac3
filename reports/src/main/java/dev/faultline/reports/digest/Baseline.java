package dev.faultline.reports.digest;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The races and bugs of an earlier report, which are not news. */
public final class Baseline {
  public static final Baseline NONE = new Baseline(List.of());

  private final Set<Identity> exact;
  private final Set<Identity> anyMember = new HashSet<>();

  public Baseline(List<Identity> identities) {
    exact = new HashSet<>(identities);
    identities.forEach(identity -> anyMember.add(identity.withoutMember()));
  }

  public boolean has(Finding finding) {
    return !exact.isEmpty() && Identity.of(finding).stream().allMatch(this::has);
  }

  public boolean has(Bug bug) {
    return !exact.isEmpty() && Identity.of(bug).stream().allMatch(this::has);
  }

  /** One build may name a member that another cannot. */
  private boolean has(Identity identity) {
    return identity.member().isEmpty()
        ? anyMember.contains(identity)
        : exact.contains(identity) || exact.contains(identity.withoutMember());
  }
}
