package dev.faultline.models;

import dev.faultline.models.result.ExceptionKind;
import org.jspecify.annotations.Nullable;

/**
 * An exception that a model describes part by part, and then raises:
 *
 * <pre>{@code
 * host.exception(WAW).at(address, size).by(thread, site).after(otherThread, otherSite).raise();
 * }</pre>
 *
 * <p>A side that is left out is {@link Host#UNKNOWN}. A host reuses its draft, so do not keep it.
 */
public final class ExceptionDraft {
  private final Host host;
  private ExceptionKind kind = ExceptionKind.WAW;
  private long address;
  private int size;
  private int thread;
  private long site;
  private int otherThread;
  private long otherSite;

  public ExceptionDraft(Host host) {
    this.host = host;
  }

  /** Starts afresh. */
  public ExceptionDraft of(ExceptionKind newKind) {
    kind = newKind;
    return at(0, 1).by(Host.UNKNOWN, Host.UNKNOWN).after(Host.UNKNOWN, Host.UNKNOWN);
  }

  /** The first conflicting byte, and how many bytes conflict. */
  public ExceptionDraft at(long firstByte, int bytes) {
    address = firstByte;
    size = bytes;
    return this;
  }

  /** The access that raises. */
  public ExceptionDraft by(int laterThread, long laterSite) {
    thread = laterThread;
    site = laterSite;
    return this;
  }

  /** The earlier access. */
  public ExceptionDraft after(int earlierThread, long earlierSite) {
    otherThread = earlierThread;
    otherSite = earlierSite;
    return this;
  }

  /**
   * Counts the exception. It allocates nothing once the same kind and sites have raised before.
   * Under fail-stop the first exception is the last: later ones are dropped and replay soon ends.
   *
   * @return a place for details the first time, and null after that
   */
  public Host.@Nullable Detail raise() {
    return host.raise(kind, address, size, thread, site, otherThread, otherSite);
  }
}
