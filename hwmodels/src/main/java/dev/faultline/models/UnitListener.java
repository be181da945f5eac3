package dev.faultline.models;

import dev.faultline.trace.event.UnitMemory;

/**
 * Hears which unit of work each thread runs. A unit is an OpenMP task, section, single block or
 * chunk of a loop, which any thread might have run. Units are numbered after the threads, and a
 * thread's own number stands for the thread itself. This is not part of the public API.
 */
public interface UnitListener {
  /** No unit: the thread is inside the OpenMP runtime. */
  int NONE = -1;

  /**
   * The thread goes on as a unit.
   *
   * @param home whom the thread's frames and blocks belong to meanwhile, or {@link #NONE}
   */
  void runs(ThreadView thread, int unit, int home);

  void memory(ThreadView thread, UnitMemory kind, long address, long length);

  /** An edge between units of one thread, which that thread has no need of. */
  void unitRelease(ThreadView thread, int object);

  void unitAcquire(ThreadView thread, int object);
}
