package dev.faultline.analyzer.replay;

/** Gives one thread's batches, in order. */
interface BatchSource {
  void fill(ThreadBatch into, Workspace space);
}
