package dev.faultline.models.schemes.hb;

import dev.faultline.models.machine.core.Access;
import java.util.List;

/** FastTrack's rules as published: a byte keeps its last write, and one read or one a thread. */
final class PlainFastTrack extends PlainVectorClocks {
  @Override
  void perform(long address, List<Access> history, Access access, boolean isData) {
    boolean sameEpoch =
        history.stream()
            .anyMatch(
                old ->
                    old.write() == access.write()
                        && old.thread() == access.thread()
                        && old.time() == access.time());
    if (!sameEpoch || !isData) {
      super.perform(address, history, access, isData);
    }
  }

  @Override
  void remember(List<Access> history, Access access) {
    boolean shared = history.stream().filter(old -> !old.write()).count() > 1;
    if (access.write()) {
      history.removeIf(old -> old.write() || shared);
    } else {
      history.removeIf(
          old -> !old.write() && (shared ? old.thread() == access.thread() : ordered(old, access)));
    }
    history.add(access);
  }
}
