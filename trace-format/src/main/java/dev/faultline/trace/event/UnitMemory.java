package dev.faultline.trace.event;

/**
 * What a range of memory is to the OpenMP units of work that a thread runs. It is no public API.
 */
public enum UnitMemory {
  /** The frames of the thread's part of a new region, which has no blocks yet. */
  FRAMES,
  /** Allocated in that part, and so perhaps known to this thread alone. */
  BLOCK,
  THREAD_LOCALS,
  /** Its life is over, though the same thread may use it again. */
  DEAD,
  /** The same, for all of the thread's stack below a frame. */
  DEAD_FRAMES
}
