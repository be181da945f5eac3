package dev.faultline.analyzer.detect;

import java.util.SplittableRandom;

/**
 * Writes C programs whose threads sweep their own parts of an array between barriers. Some sweeps
 * stray into the next part, and some hold a lock, call libc or use an atomic on the way.
 */
final class RandomKernels {
  private static final int PHASES = 14;

  private static final String HEAD =
      """
      #include <pthread.h>
      #include <stdatomic.h>
      #include <stdlib.h>
      #include <string.h>
      #define CALLED __attribute__((noinline))
      enum { THREADS = 3, PART = 48000 };
      pthread_barrier_t barrier;
      pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
      char *array;
      atomic_int ticks;
      volatile int unguarded;
      volatile size_t five = 5;
      _Thread_local volatile long sink;
      CALLED void peek(int depth) {
        if (depth > 0) peek(depth - 1);
        sink += depth ?: unguarded;
      }
      """;

  private static final String MAIN =
      """
      int main(void) {
        array = calloc(THREADS + 1, PART);
        for (int i = 0; i < PART; i++) array[i] = drand48() * 9;
        pthread_barrier_init(&barrier, 0, THREADS);
        pthread_t threads[THREADS];
        for (long t = 1; t < THREADS; t++) pthread_create(threads + t, 0, work, array + t * PART);
        work(array);
        for (long t = 1; t < THREADS; t++) pthread_join(threads[t], 0);
      }
      """;

  private RandomKernels() {}

  static String generate(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder source = new StringBuilder(HEAD);
    StringBuilder work = new StringBuilder("void *work(void *part) {\nsink = drand48();\n");
    for (int phase = 0; phase < PHASES; phase++) {
      String type = pick(random, "char", "short", "int", "long");
      int stride = Integer.parseInt(pick(random, "1", "1", "2", "3", "5", "16"));
      source.append(
          """
          CALLED void sweep%d(volatile %s *part) {
            for (long n = PART / sizeof *part / %d + %d, i = 0; i < n; i++) {
              part[(%s) * %d] %s 1;
              %s
            }
          }
          """
              .formatted(
                  phase,
                  type,
                  stride,
                  random.nextInt(3) == 0 ? 1 + random.nextInt(3) : 0,
                  pick(random, "i", "n - 1 - i"),
                  stride,
                  pick(random, "=", "+="),
                  pick(
                      random,
                      "",
                      "",
                      "",
                      "if (i == 300) peek(3);",
                      "if (i % 700 == 9) unguarded = 1;",
                      "if (i == 300) memset((void *)part, 0, five);",
                      "if (i == 300) atomic_fetch_add_explicit(&ticks, 1, memory_order_relaxed);")));
      String call = "sweep" + phase + "(part);";
      work.append(
          random.nextInt(6) == 0
              ? "pthread_mutex_lock(&lock); " + call + " pthread_mutex_unlock(&lock);"
              : call);
      work.append(random.nextInt(5) == 0 ? "\n" : "\npthread_barrier_wait(&barrier);\n");
    }
    return source + work.toString() + "return 0;\n}\n" + MAIN;
  }

  private static String pick(SplittableRandom random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
