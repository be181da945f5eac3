package dev.faultline.models.schemes.hb;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.testing.Raised;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Happens-before with plain vector clocks, and a list of every access to every byte. */
class PlainVectorClocks implements Watcher {
  record Access(int thread, int time, boolean write, long site) {}

  /** Every racing pair of accesses, byte by byte. */
  final List<Raised> races = new ArrayList<>();

  final Map<Long, List<Access>> histories = new HashMap<>();
  private final Map<Integer, Map<Integer, Integer>> threads = new HashMap<>();
  private final Map<Integer, Map<Integer, Integer>> objects = new HashMap<>();

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      int time = clock(thread.id()).getOrDefault(thread.id(), 0);
      Access access = new Access(thread.id(), time, AccessBits.isWrite(bits), batch.site[i]);
      for (int n = 0; n < AccessBits.size(bits) && (bits & AccessBits.UNCHECKED) == 0; n++) {
        long address = batch.address[i] + n;
        perform(
            address,
            histories.computeIfAbsent(address, key -> new ArrayList<>()),
            access,
            AccessBits.isData(bits));
      }
    }
  }

  void perform(long address, List<Access> history, Access access, boolean isData) {
    for (Access other : history) {
      if ((access.write || other.write) && !ordered(other, access)) {
        ExceptionKind kind = ExceptionKind.of(access.write, other.write);
        races.add(
            new Raised(kind, address, 1, access.thread, access.site, other.thread, other.site));
      }
    }
    if (isData) {
      remember(history, access);
    }
  }

  void remember(List<Access> history, Access access) {
    history.add(access);
  }

  boolean ordered(Access earlier, Access later) {
    return earlier.time <= clock(later.thread).getOrDefault(earlier.thread, 0);
  }

  @Override
  public void fork(ThreadView parent, int child) {
    send(parent.id(), clock(child));
  }

  @Override
  public void join(ThreadView thread, int child) {
    send(child, clock(thread.id()));
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    objects
        .getOrDefault(object, Map.of())
        .forEach((id, time) -> clock(thread.id()).merge(id, time, Math::max));
  }

  @Override
  public void release(ThreadView thread, int object) {
    send(thread.id(), objects.computeIfAbsent(object, key -> new HashMap<>()));
  }

  @Override
  public void forget(long address, long length) {
    histories.keySet().removeIf(at -> at >= address && at < address + length);
  }

  @Override
  public void measure(Measurements out) {}

  private void send(int thread, Map<Integer, Integer> receiver) {
    clock(thread).forEach((id, time) -> receiver.merge(id, time, Math::max));
    clock(thread).merge(thread, 1, Integer::sum);
  }

  private Map<Integer, Integer> clock(int thread) {
    return threads.computeIfAbsent(thread, id -> new HashMap<>(Map.of(id, 1)));
  }
}
