package dev.faultline.models.schemes.hb;

import dev.faultline.models.settings.SettingException;

/** An epoch is a thread and a value of that thread's clock, in one long. */
final class Epochs {
  private static final int THREAD_BITS = 24;
  static final int MAX_THREADS = 1 << THREAD_BITS;

  private Epochs() {}

  static void checkRoom(String scheme, int threads) {
    if (threads > MAX_THREADS) {
      throw new SettingException(
          scheme + " takes at most " + MAX_THREADS + " threads; record a shorter run");
    }
  }

  static long of(int thread, long time) {
    return time << THREAD_BITS | thread;
  }

  static int thread(long epoch) {
    return (int) epoch & (MAX_THREADS - 1);
  }

  static long time(long epoch) {
    return epoch >>> THREAD_BITS;
  }
}
