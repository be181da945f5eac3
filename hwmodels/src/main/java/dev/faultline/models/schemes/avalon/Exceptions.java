package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Host;
import dev.faultline.models.result.ExceptionKind;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Raises consistency exceptions, and counts them as the paper's Table 2 does. */
final class Exceptions {
  private static final ExceptionKind FAILED_VALIDATION =
      new ExceptionKind("WAR-async", "write after read, raised asynchronously at region end");

  private static final Map<ExceptionKind, ExceptionKind> DEADLOCKS =
      Map.of(
          ExceptionKind.RAW, deadlockOver(ExceptionKind.RAW),
          ExceptionKind.WAR, deadlockOver(ExceptionKind.WAR),
          ExceptionKind.WAW, deadlockOver(ExceptionKind.WAW));

  private final Host host;
  long total;
  long asynchronous;
  long regions;

  Exceptions(Host host) {
    this.host = host;
  }

  /** The thread throws at its conflicting access. */
  void conflict(RegionThread thread, Conflict conflict) {
    count(thread);
    raise(conflict.kind, thread, conflict);
  }

  /** The victim throws because of a cycle, which is reported by one waiter's true conflict. */
  Host.@Nullable Detail deadlock(RegionThread victim, RegionThread waiter, Conflict conflict) {
    count(victim);
    return raise(DEADLOCKS.get(conflict.kind), waiter, conflict);
  }

  /** The claim's owner throws, because another thread has written bytes in its read log. */
  void failedValidation(Claim claim, long bytes, int writer, long writeSite) {
    count(claim.owner);
    asynchronous++;
    int reader = claim.owner.thread.id();
    Host.Detail detail =
        host.exception(FAILED_VALIDATION)
            .at(claim.address(bytes), Long.bitCount(bytes))
            .by(writer, writeSite)
            .after(reader, claim.siteOf(Touches.READ, bytes))
            .raise();
    if (detail != null) {
      detail.note(
          "Asynchronous: thread "
              + reader
              + " throws when it validates its read log, after both accesses have executed.");
    }
  }

  private Host.@Nullable Detail raise(
      @Nullable ExceptionKind kind, RegionThread thread, Conflict conflict) {
    if (kind == null) {
      throw new IllegalStateException("a suspected conflict cannot raise");
    }
    return host.exception(kind)
        .at(conflict.address, conflict.size)
        .by(thread.thread.id(), conflict.site)
        .after(conflict.other.thread.id(), conflict.otherSite)
        .raise();
  }

  private void count(RegionThread thread) {
    total++;
    if (thread.raisedIn != thread.regionClock()) {
      thread.raisedIn = thread.regionClock();
      regions++;
    }
  }

  private static ExceptionKind deadlockOver(ExceptionKind conflict) {
    return new ExceptionKind(
        conflict.name() + "-deadlock", "deadlock while waiting out a " + conflict.meaning());
  }
}
