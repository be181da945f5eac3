package dev.faultline.reports.json;

import dev.faultline.models.result.Bug;
import java.util.Locale;

/** The kinds of result in a SARIF file. A bug's rule has the name of its kind. */
enum SarifRule {
  CONFLICTING_ACCESSES(
      "Data race",
      "Two threads access the same bytes, at least one of them writes, and no synchronisation"
          + " orders the accesses.",
      "Guard both accesses with one lock, or make the variable atomic."),
  FALSE_SHARING(
      "False sharing",
      "Threads use different bytes of one cache line, and take the line from each other.",
      "Pad or align the data so that each thread's part has a cache line of its own."),
  DEADLOCK(
      "Deadlock",
      "Threads wait for each other, and none can ever go on.",
      "Take the locks in one order everywhere, and make sure that every wait has a waker."),
  USE_AFTER_FREE(
      "Use after free",
      "Memory is used after it was freed, or while another thread may free it.",
      "Free the block only after its last user has finished with it."),
  MUTEX_MISUSE(
      "Mutex misuse",
      "A lock is used in a way that its interface forbids.",
      "Unlock a mutex in the thread that locked it, and destroy it only after its last use."),
  LOCK_ORDER(
      "Lock-order inversion",
      "Threads take the same locks in different orders, so another schedule would deadlock.",
      "Take the locks in one order everywhere, or take them together."),
  SIGNAL_UNSAFE(
      "Signal-unsafe call",
      "A signal handler calls a function that is not async-signal-safe.",
      "Let the handler set a flag or write to a pipe, and do the work elsewhere."),
  THREAD_LEAK(
      "Thread leak",
      "A thread ended, and was neither joined nor detached.",
      "Join the thread, or detach it.");

  final String title;
  final String description;
  final String help;

  SarifRule(String title, String description, String help) {
    this.title = title;
    this.description = description;
    this.help = help;
  }

  static SarifRule of(Bug.Kind kind) {
    return valueOf(kind.name());
  }

  String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
