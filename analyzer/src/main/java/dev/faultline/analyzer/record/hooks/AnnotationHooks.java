package dev.faultline.analyzer.record.hooks;

import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.CONSTANT_OF_HOOK;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FOURTH;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.ONE;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THIRD;
import static dev.faultline.trace.event.Annotation.READS;
import static dev.faultline.trace.event.Annotation.WRITES;

import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.trace.event.Annotation;
import java.util.ArrayList;
import java.util.List;

/**
 * The annotations that programs have for other race detectors. A name may have several lines, and
 * all of them count.
 */
final class AnnotationHooks {
  /** The dynamic annotations are renamed so in WebKit and in Abseil. */
  private static final List<String> PREFIXES =
      List.of("Annotate", "WTFAnnotate", "AbslInternalAnnotate");

  // The recorder names a client request by its tool's letters and its number.
  private static final String HELGRIND = "request HG ";
  private static final String DRD = "request DR ";

  /** A request that its tool does not implement goes by the macro's name, which it carries. */
  private static final String MACRO = "request ANNOTATE_";

  private final List<HookedFunction> functions = new ArrayList<>();

  private AnnotationHooks() {}

  static List<HookedFunction> all() {
    AnnotationHooks hooks = new AnnotationHooks();
    PREFIXES.forEach(hooks::addDynamicAnnotations);
    hooks.addThreadSanitizer();
    hooks.addClientRequests();
    return hooks.functions;
  }

  /** Each takes a file and a line first. */
  private void addDynamicAnnotations(String prefix) {
    add(Annotation.RELEASE, THIRD)
        .named(prefix, "HappensBefore CondVarSignal CondVarSignalAll PCQPut BarrierWaitBefore");
    add(Annotation.ACQUIRE, THIRD)
        .named(prefix, "HappensAfter CondVarWait PCQGet BarrierWaitAfter");
    add(Annotation.RESET, THIRD).named(prefix, "RWLockCreate RWLockDestroy");
    add(Annotation.LOCK, THIRD, FOURTH).named(prefix, "RWLockAcquired");
    add(Annotation.UNLOCK, THIRD).named(prefix, "RWLockReleased");
    add(Annotation.ACCEPT_RACES, THIRD, FOURTH).named(prefix, "BenignRaceSized");
    add(Annotation.ACCEPT_RACES, THIRD, ONE).named(prefix, "BenignRace ExpectRace");
    add(Annotation.RENEW, THIRD, FOURTH).named(prefix, "NewMemory PublishMemoryRange");
    addRegion(READS, prefix, "IgnoreReadsBegin", "IgnoreReadsEnd");
    addRegion(WRITES, prefix, "IgnoreWritesBegin", "IgnoreWritesEnd");
  }

  private void addThreadSanitizer() {
    String mutex = "__tsan_mutex_";
    add(Annotation.RELEASE, FIRST).named("__tsan_release");
    add(Annotation.ACQUIRE, FIRST).named("__tsan_acquire");
    add(Annotation.LOCK_WITH_FLAGS, FIRST, SECOND).named(mutex, "post_lock");
    add(Annotation.UNLOCK, FIRST).named(mutex, "pre_unlock");
    addRegion(
        READS | WRITES,
        mutex,
        "pre_lock pre_unlock pre_signal post_divert",
        "post_lock post_unlock post_signal pre_divert");
    addRegion(READS | WRITES, "__tsan_ignore_thread_", "begin", "end");
  }

  /** The numbers are those of helgrind.h and drd.h. DRD also uses some of Helgrind's. */
  private void addClientRequests() {
    add(Annotation.RELEASE, FIRST).named(HELGRIND, "278 289");
    add(Annotation.ACQUIRE, FIRST).named(HELGRIND, "279 290");
    add(Annotation.RESET, FIRST).named(HELGRIND, "259 260 270 271 276 277 291");
    add(Annotation.LOCK, FIRST, ONE).named(HELGRIND, "264");
    add(Annotation.LOCK, FIRST, SECOND).named(HELGRIND, "273");
    add(Annotation.UNLOCK, FIRST).named(HELGRIND, "261 274");
    add(Annotation.SIZE_BARRIER, FIRST, SECOND).named(HELGRIND, "280 297");
    add(Annotation.REACH_BARRIER, FIRST).named(HELGRIND, "281");
    add(Annotation.ACCEPT_RACES, FIRST, SECOND).named(HELGRIND, "295");
    add(Annotation.REJECT_RACES, FIRST, SECOND).named(HELGRIND, "296");
    add(Annotation.RENEW, FIRST, SECOND).named(HELGRIND, "0");
    add(Annotation.RENEW_BLOCK, FIRST).named(HELGRIND, "298");

    add(Annotation.ACCEPT_RACES, FIRST, SECOND).named(DRD, "2");
    add(Annotation.REJECT_RACES, FIRST, SECOND).named(DRD, "3");
    add(Annotation.SET_CHECKING, CONSTANT_OF_HOOK, FIRST).withConstant(READS).named(DRD, "6");
    add(Annotation.SET_CHECKING, CONSTANT_OF_HOOK, FIRST).withConstant(WRITES).named(DRD, "7");
    add(Annotation.ACQUIRE, FIRST).named(DRD, "13");
    add(Annotation.RELEASE, FIRST).named(DRD, "14");

    add(Annotation.RELEASE, SECOND).named(MACRO, "BARRIER_WAIT_BEFORE");
    add(Annotation.ACQUIRE, SECOND).named(MACRO, "BARRIER_WAIT_AFTER");
    addRegion(READS, MACRO, "IGNORE_READS_BEGIN", "IGNORE_READS_END");
    addRegion(WRITES, MACRO, "IGNORE_WRITES_BEGIN", "IGNORE_WRITES_END");
  }

  private void addRegion(int sides, String prefix, String beginnings, String ends) {
    add(Annotation.IGNORE, CONSTANT_OF_HOOK).withConstant(sides).named(prefix, beginnings);
    add(Annotation.HEED, CONSTANT_OF_HOOK).withConstant(sides).named(prefix, ends);
  }

  private HookedFunction add(Annotation annotation, ArgumentSource... arguments) {
    HookedFunction function = new HookedFunction(annotation).taking(arguments);
    functions.add(function);
    return function;
  }
}
