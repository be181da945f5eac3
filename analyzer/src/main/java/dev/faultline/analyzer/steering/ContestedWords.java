package dev.faultline.analyzer.steering;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.core.WordSet;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Variable;
import dev.faultline.models.schemes.hb.HappensBeforeType;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects the words that {@code hb} finds a race on, and those that a plain move reads atomically.
 */
final class ContestedWords implements Host, Watcher {
  private static final int KIND = AccessBits.ATOMIC | AccessBits.LOCKED | AccessBits.WRITE;

  private final int threads;
  private final WordSet words = new WordSet();

  ContestedWords(int threads) {
    this.threads = threads;
  }

  /** The models that find them, in one replay. */
  List<Watcher> finders(SuspectWords suspects) {
    return List.of(this, new HappensBeforeType().name(suspects, this));
  }

  WordSet words() {
    return words;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      if ((batch.bits[i] & KIND) == AccessBits.ATOMIC) {
        add(batch.address[i], AccessBits.size(batch.bits[i]));
      }
    }
  }

  @Override
  public @Nullable Detail raise(
      ExceptionKind kind,
      long address,
      int size,
      int thread,
      long site,
      int otherThread,
      long otherSite) {
    add(address, size);
    return null;
  }

  private void add(long address, int size) {
    long last = (address + size - 1) >>> WordSet.WORD_SHIFT;
    for (long word = address >>> WordSet.WORD_SHIFT; word <= last; word++) {
      words.add(word);
    }
  }

  @Override
  public void measure(Measurements out) {}

  @Override
  public long seed() {
    return 0;
  }

  @Override
  public int threadCount() {
    return threads;
  }

  @Override
  public Variable variableAt(long address) {
    throw new UnsupportedOperationException("the survey of races asks for no details");
  }

  @Override
  public AccessSite describe(int thread, long site) {
    throw new UnsupportedOperationException("the survey of races asks for no details");
  }
}
