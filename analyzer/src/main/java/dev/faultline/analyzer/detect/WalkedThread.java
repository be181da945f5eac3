package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.plan.Mode;
import dev.faultline.models.ModelThread;
import org.jspecify.annotations.Nullable;

/**
 * A thread of a walk, as a watcher sees it. Nothing can steer it, and it has no time of its own.
 */
final class WalkedThread implements ModelThread {
  Mode mode = Mode.CHECKED;

  private final int id;

  WalkedThread(int id) {
    this.id = id;
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public int core() {
    return id;
  }

  @Override
  public long clock() {
    return 0;
  }

  @Override
  public long instructions() {
    return 0;
  }

  @Override
  public boolean isOwnStack(long address) {
    return false;
  }

  @Override
  public void charge(long cycles) {
    throw cannotSteer();
  }

  @Override
  public void block() {
    throw cannotSteer();
  }

  @Override
  public void wake() {
    throw cannotSteer();
  }

  @Override
  public @Nullable ModelThread awaited() {
    return null;
  }

  @Override
  public boolean awaitsLockTurn() {
    return false;
  }

  @Override
  public @Nullable ModelThread awaitedLockHolder() {
    return null;
  }

  private static UnsupportedOperationException cannotSteer() {
    return new UnsupportedOperationException("a walk keeps the recorded order");
  }
}
