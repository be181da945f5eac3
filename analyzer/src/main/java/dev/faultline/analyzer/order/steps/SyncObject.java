package dev.faultline.analyzer.order.steps;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A synchronisation object, and the recorded order of its uses. An exclusive use follows all
 * earlier ones. A shared use follows only the latest exclusive one.
 */
public final class SyncObject {
  public final int id;
  int lastThread = -1;
  long lastMark;

  /** The mark of each thread's latest shared use since the last exclusive one. */
  final Map<Integer, Long> sharers = new LinkedHashMap<>(2);

  SyncObject(int id) {
    this.id = id;
  }
}
