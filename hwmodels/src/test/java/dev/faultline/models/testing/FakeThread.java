package dev.faultline.models.testing;

import dev.faultline.models.ThreadView;

/** A thread for watchers that do not read the clock. */
public record FakeThread(int id, int core) implements ThreadView {
  @Override
  public long clock() {
    throw new UnsupportedOperationException();
  }

  @Override
  public long instructions() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isOwnStack(long address) {
    return false;
  }
}
