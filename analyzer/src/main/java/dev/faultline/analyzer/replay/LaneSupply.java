package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.IntObjectHashMap;

/** One lane's end of the supply. */
final class LaneSupply {
  /** A thread that the lane decodes for itself. */
  private record OwnStream(BatchSource decoder, ThreadBatch batch) {}

  private final BatchSupply supply;
  private final CoreRota rota;
  private final int lane;
  private final boolean hasDependences;
  private final Workspace workspace;
  private final IntObjectHashMap<OwnStream> ownStreams = new IntObjectHashMap<>();
  private long taken;

  LaneSupply(
      BatchSupply supply, CoreRota rota, int lane, boolean hasDependences, Workspace workspace) {
    this.supply = supply;
    this.rota = rota;
    this.lane = lane;
    this.hasDependences = hasDependences;
    this.workspace = workspace;
  }

  AccessWindow newWindow() {
    return new AccessWindow(supply.capacity, hasDependences);
  }

  /** Takes back the thread's batch, and gives its next. Other lanes may run meanwhile. */
  ThreadBatch next(int thread) {
    if (++taken % rota.shift == 0) {
      rota.endShift(lane, taken);
      rota.awaitShift(lane);
    }
    OwnStream own = ownStreams.get(thread);
    if (own == null) {
      ThreadBatch shared = supply.next(lane, thread, workspace);
      if (shared != null) {
        return shared;
      }
      own = new OwnStream(supply.decoders.apply(thread), new ThreadBatch(supply.capacity));
      ownStreams.put(thread, own);
      for (long earlier = supply.close(lane, thread); earlier > 0; earlier--) {
        supply.fill(own.decoder, own.batch, workspace);
      }
    }
    supply.fill(own.decoder, own.batch, workspace);
    return own.batch;
  }

  void close(int thread) {
    if (ownStreams.remove(thread) == null) {
      supply.close(lane, thread);
    }
  }
}
