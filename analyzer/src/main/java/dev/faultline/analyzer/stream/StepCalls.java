package dev.faultline.analyzer.stream;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.models.Implied;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.ThreadView;
import dev.faultline.models.UnitListener;
import dev.faultline.trace.event.UnitMemory;

/** The call by which a model hears of each step. */
public final class StepCalls {
  private static final UnitMemory[] MEMORY_KINDS = UnitMemory.values();

  private StepCalls() {}

  /** Takes a step whose arguments start at an index. The end of a region is the caller's affair. */
  public static void tell(
      Scheme model, ModelThread thread, Step step, long[] arguments, int at, long site) {
    long address = arguments[at + Argument.ADDRESS.slot];
    long length = arguments[at + Argument.LENGTH.slot];
    int object = (int) arguments[at + Argument.OBJECT.slot];
    switch (step) {
      case ACQUIRE, READ_LOCK -> model.acquire(thread, object);
      case RELEASE -> model.release(thread, object);
      case RESET -> model.reset(object);
      case LOCK -> {
        if (arguments[at + Argument.UNSEEN.slot] == 0) {
          model.lock(thread, object, site);
        } else {
          model.acquire(thread, object);
        }
      }
      case UNLOCK -> {
        if (arguments[at + Argument.LOCK.slot] == object) {
          model.unlock(thread, object, site);
        } else {
          model.release(thread, object);
        }
      }
      case FORK -> model.fork(thread, (int) arguments[at + Argument.THREAD.slot]);
      case JOIN -> model.join(thread, (int) arguments[at + Argument.THREAD.slot]);
      case EXIT -> model.threadEnded(thread);
      case FENCE -> model.fence(thread);
      case SYSTEM_CALL -> model.systemCall(thread);
      case FORGET -> model.forget(address, length);
      case IMPLIED_READ -> model.implied(thread, Implied.READ, address, length, site);
      case IMPLIED_WRITE -> model.implied(thread, Implied.WRITE, address, length, site);
      case FREE -> model.implied(thread, Implied.FREE, address, length, site);
      case ALLOCATE -> model.implied(thread, Implied.ALLOCATE, address, length, site);
      case REUSE, KEEP -> model.implied(thread, Implied.REUSE, address, length, site);
      case UNIT, UNIT_MEMORY, UNIT_ACQUIRE, UNIT_RELEASE -> {
        if (model instanceof UnitListener listener) {
          tellOfUnit(listener, thread, step, arguments, at);
        }
      }
      default -> {}
    }
  }

  private static void tellOfUnit(
      UnitListener listener, ThreadView thread, Step step, long[] arguments, int at) {
    switch (step) {
      case UNIT ->
          listener.runs(
              thread,
              (int) arguments[at + Argument.UNIT.slot],
              (int) arguments[at + Argument.HOME.slot]);
      case UNIT_ACQUIRE -> listener.unitAcquire(thread, (int) arguments[at + Argument.OBJECT.slot]);
      case UNIT_RELEASE -> listener.unitRelease(thread, (int) arguments[at + Argument.OBJECT.slot]);
      default ->
          listener.memory(
              thread,
              MEMORY_KINDS[(int) arguments[at + Argument.KIND.slot]],
              arguments[at + Argument.ADDRESS.slot],
              arguments[at + Argument.LENGTH.slot]);
    }
  }
}
