package dev.faultline.analyzer.replay;

/** One lane's end of the supply. */
record LaneSupply(BatchSupply supply, int lane, Workspace workspace) {
  ThreadBatch next(int thread) {
    return supply.next(lane, thread, workspace);
  }

  void close(int thread) {
    supply.close(lane, thread);
  }
}
