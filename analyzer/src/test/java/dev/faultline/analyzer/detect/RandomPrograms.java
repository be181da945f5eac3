package dev.faultline.analyzer.detect;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Writes C programs whose threads reach shared data through calls, some under locks and some not.
 * Each variable is used on two lines, which two different threads run.
 */
final class RandomPrograms {
  private static final int THREADS = 3;
  private static final int VARIABLES = 12;

  private static final String HEAD =
      """
      #include <pthread.h>
      #include <stdatomic.h>
      #include <stdlib.h>
      #include <string.h>
      #define CALLED __attribute__((noinline))
      pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};
      char global[96], *heap, *local;
      atomic_int ticks;
      _Thread_local volatile long sink;
      volatile size_t sizes[] = {1, 2, 4, 8};
      """;

  private static final String MAIN =
      """
      int main(void) {
        char frame[96] = {0};
        local = frame;
        heap = calloc(1, 96);
        pthread_t one, two;
        pthread_create(&one, 0, thread1, 0);
        pthread_create(&two, 0, thread2, 0);
        thread0(0);
        pthread_join(one, 0);
        pthread_join(two, 0);
        free(heap);
      }
      """;

  private RandomPrograms() {}

  static String generate(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder source = new StringBuilder(HEAD);
    List<StringBuilder> bodies = Stream.generate(StringBuilder::new).limit(THREADS).toList();
    for (int variable = 0; variable < VARIABLES; variable++) {
      String place =
          List.of("global", "heap", "local").get(random.nextInt(3)) + " + " + 8 * variable;
      int firstThread = random.nextInt(THREADS);
      int usualLock = random.nextInt(2);
      for (int side = 0; side < 2; side++) {
        String name = "use" + variable + "_" + side;
        source.append("CALLED void " + name + "(void) { " + access(random, place) + " sink++; }\n");
        for (int depth = random.nextInt(3); depth > 0; depth--, name += "x") {
          source.append("CALLED void " + name + "x(void) { " + name + "(); sink++; }\n");
        }
        int lock = random.nextInt(5) == 0 ? random.nextInt(3) : usualLock;
        String call =
            lock == 2
                ? name + "();"
                : "pthread_mutex_lock(locks + %d); %s(); pthread_mutex_unlock(locks + %d);"
                    .formatted(lock, name, lock);
        bodies.get((firstThread + side) % THREADS).append(call + "\n" + noise(random) + "\n");
      }
    }
    for (int thread = 0; thread < THREADS; thread++) {
      source.append(
          "void *thread" + thread + "(void *unused) {\nfor (int i = 0; i < 2000; i++) {\n");
      source.append(bodies.get(thread)).append("}\nreturn unused;\n}\n");
    }
    return source + MAIN;
  }

  private static String access(SplittableRandom random, String place) {
    String typed =
        "*(volatile "
            + List.of("char", "short", "int", "long").get(random.nextInt(4))
            + " *)("
            + place
            + ")";
    return switch (random.nextInt(4)) {
      case 0 -> "sink = " + typed + ";";
      case 1 -> "memset(" + place + ", 1, sizes[" + random.nextInt(4) + "]);";
      default -> typed + " = 1;";
    };
  }

  private static String noise(SplittableRandom random) {
    return switch (random.nextInt(6)) {
      case 0 -> "atomic_fetch_add_explicit(&ticks, 1, memory_order_relaxed);";
      case 1 -> "{ char *volatile block = malloc(24); *block = 1; free(block); }";
      default -> "";
    };
  }
}
