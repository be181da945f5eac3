package dev.faultline.analyzer.record.window;

import dev.faultline.analyzer.record.window.KeptEvents.KeptEvent;
import dev.faultline.trace.event.Annotation;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;

/** Forgets each annotation of a {@link WindowStart} once a later one has undone it. */
final class AnnotationsAtWindowStart {
  /** Annotations of one kind about one thing, which may be a thread's own. */
  private record Subject(Annotation kind, long first, long threadOrLength) {}

  private final Map<Subject, ArrayDeque<KeptEvent>> standing = new HashMap<>();
  private final Map<Long, Long> barrierSizes = new HashMap<>();

  void follow(int thread, Annotation annotation, long first, long second, KeptEvent event) {
    switch (annotation) {
      case LOCK, LOCK_WITH_FLAGS -> {
        if (annotation.takesLock(second)) {
          of(new Subject(Annotation.LOCK, first, thread)).push(event);
        } else {
          event.forget();
        }
      }
      case UNLOCK -> undo(new Subject(Annotation.LOCK, first, thread), event);
      case IGNORE -> of(new Subject(Annotation.IGNORE, first, thread)).push(event);
      case HEED -> undo(new Subject(Annotation.IGNORE, first, thread), event);
      case SET_CHECKING -> replace(new Subject(annotation, first, thread), event);
      case ACCEPT_RACES, REJECT_RACES ->
          replace(new Subject(Annotation.ACCEPT_RACES, first, second), event);
      case SIZE_BARRIER -> {
        barrierSizes.put(first, second);
        replace(new Subject(annotation, first, 0), event);
      }
      case REACH_BARRIER -> {
        Subject barrier = new Subject(annotation, first, 0);
        of(barrier).push(event);
        if (of(barrier).size() >= barrierSizes.getOrDefault(first, 0L)) {
          forgetAll(barrier);
        }
      }
      case RELEASE, ACQUIRE, RESET, RENEW, RENEW_BLOCK -> event.forget();
    }
  }

  private ArrayDeque<KeptEvent> of(Subject subject) {
    return standing.computeIfAbsent(subject, unused -> new ArrayDeque<>(1));
  }

  private void undo(Subject subject, KeptEvent event) {
    ArrayDeque<KeptEvent> open = standing.get(subject);
    if (open != null) {
      event.forget();
      open.pop().forget();
      if (open.isEmpty()) {
        standing.remove(subject);
      }
    }
  }

  private void replace(Subject subject, KeptEvent event) {
    forgetAll(subject);
    of(subject).push(event);
  }

  private void forgetAll(Subject subject) {
    of(subject).forEach(KeptEvent::forget);
    standing.remove(subject);
  }
}
