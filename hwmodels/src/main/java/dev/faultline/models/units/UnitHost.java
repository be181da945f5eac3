package dev.faultline.models.units;

import dev.faultline.models.ExceptionDraft;
import dev.faultline.models.Host;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Variable;
import org.jspecify.annotations.Nullable;

/** Counts units as threads, and reports each under the thread that ran it. */
final class UnitHost implements Host {
  private final Host host;
  private final int[] threadOfUnit;
  private final ExceptionDraft draft = new ExceptionDraft(this);

  UnitHost(Host host, int[] threadOfUnit) {
    this.host = host;
    this.threadOfUnit = threadOfUnit;
  }

  int threadOf(int unit) {
    return unit < host.threadCount() ? unit : threadOfUnit[unit - host.threadCount()];
  }

  @Override
  public ExceptionDraft exception(ExceptionKind kind) {
    return draft.of(kind);
  }

  @Override
  public @Nullable Detail raise(
      ExceptionKind kind,
      long address,
      int size,
      int unit,
      long site,
      int otherUnit,
      long otherSite) {
    int thread = threadOf(unit);
    int other = threadOf(otherUnit);
    Detail detail = host.raise(kind, address, size, thread, site, other, otherSite);
    if (detail == null) {
      return null;
    }
    if (thread == other) {
      detail.note(
          "One thread made both accesses in this run, but OpenMP does not order them: it may give"
              + " a task, a section, a single block or a loop's chunk to any thread.");
    }
    return new Detail() {
      @Override
      public Detail related(String role, int relatedUnit, long relatedSite) {
        detail.related(role, threadOf(relatedUnit), relatedSite);
        return this;
      }

      @Override
      public Detail note(String text) {
        detail.note(text);
        return this;
      }
    };
  }

  @Override
  public long seed() {
    return host.seed();
  }

  @Override
  public int threadCount() {
    return host.threadCount() + threadOfUnit.length;
  }

  @Override
  public Variable variableAt(long address) {
    return host.variableAt(address);
  }

  @Override
  public AccessSite describe(int unit, long site) {
    return host.describe(threadOf(unit), site);
  }
}
