package dev.faultline.analyzer.findings;

import dev.faultline.analyzer.replay.Scheduler;
import dev.faultline.analyzer.replay.WaitLog;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Activity.Wait;
import dev.faultline.models.result.SourceFrame;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Names the waits of a replay, and merges those of one source line. */
public final class WaitTable {
  private static final int MAX_WAITS = 50;

  /** Without a source line, the instruction's offset in its binary takes the line's place. */
  private record Key(Activity.Cause cause, String file, long line) {
    static Key of(Wait wait) {
      SourceFrame at = wait.location();
      return at.line() > 0
          ? new Key(wait.cause(), at.file(), at.line())
          : new Key(wait.cause(), at.binary() + " " + at.function(), at.offset());
    }
  }

  private WaitTable() {}

  /** Takes a scheduler whose replay is over. */
  public static Activity activity(Scheduler scheduler, SourceNames names) {
    WaitLog log = scheduler.waits();
    Map<Key, Wait> byLine = new LinkedHashMap<>();
    Map<WaitLog.Total, Key> keys = new HashMap<>();
    for (WaitLog.Total total : log.totals()) {
      List<Integer> calls = scheduler.calls().instructions(total.site);
      Wait wait =
          new Wait(
              total.cause,
              names.location(calls),
              names.frames(calls),
              total.count,
              total.cycles,
              total.longest);
      keys.put(total, Key.of(wait));
      byLine.merge(Key.of(wait), wait, WaitTable::sum);
    }
    List<Wait> costliest =
        byLine.values().stream()
            .sorted(Comparator.comparingLong(Wait::cycles).reversed())
            .limit(MAX_WAITS)
            .toList();
    Map<Key, Integer> indices = new HashMap<>();
    costliest.forEach(wait -> indices.put(Key.of(wait), indices.size()));
    return log.activity(
        costliest, total -> indices.getOrDefault(keys.get(total), Activity.Row.UNLISTED));
  }

  private static Wait sum(Wait first, Wait later) {
    return new Wait(
        first.cause(),
        first.location(),
        first.stack(),
        first.count() + later.count(),
        first.cycles() + later.cycles(),
        Math.max(first.longest(), later.longest()));
  }
}
