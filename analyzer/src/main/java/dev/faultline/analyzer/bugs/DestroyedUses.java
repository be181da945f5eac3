package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.models.result.Bug;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.EnumSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Finds the uses of destroyed read-write locks and spin locks. The C library leaves no mark on
 * these, so one more walk must show that nothing has written the lock since.
 */
final class DestroyedUses implements RecordedWalk.Visitor {
  private final BlockTable table;
  private final LongHashSet suspects;
  private final Clues clues;
  private final OpenCalls calls = new OpenCalls(EnumSet.allOf(Hook.class));
  private final Lifetimes lifetimes;

  /** By address, the moment of each destruction that still stands. */
  private final NavigableMap<Long, Long> destroyed = new TreeMap<>();

  private DestroyedUses(RecordedWalk walk, BlockTable table, LongHashSet suspects, Clues clues) {
    this.table = table;
    this.suspects = suspects;
    this.clues = clues;
    lifetimes = new Lifetimes(walk, table, calls);
  }

  static void check(
      ProcessTrace process,
      BlockTable table,
      LongHashSet suspects,
      RecordedWalk.Limit limit,
      Clues clues) {
    try (RecordedWalk walk = new RecordedWalk(process, table, 1)) {
      walk.run(new DestroyedUses(walk, table, suspects, clues), limit);
    }
  }

  @Override
  public void blocks(Cursor cursor, int end) {
    if (destroyed.isEmpty()) {
      return;
    }
    for (int base = cursor.firstBaseOf(cursor.block); cursor.block < end; cursor.block++) {
      int block = cursor.chunk.blocks[cursor.block];
      for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
        int bits = BlockTable.bits(table.words[access]);
        if (AccessBits.isWrite(bits)) {
          written(table.address(access, cursor.chunk.bases, base), AccessBits.size(bits));
        }
      }
      base += table.baseCount[block];
    }
  }

  @Override
  public void event(Cursor cursor) {
    CallChange change = calls.follow(cursor);
    LifeChange life = lifetimes.follow(cursor, change);
    if (life != null) {
      written(life.life().start(), life.life().end() - life.life().start());
    }
    if (cursor.eventType() == EventType.WRITE_RANGE) {
      written(cursor.argument(0), cursor.argument(1));
    } else if (cursor.eventType() == EventType.INTEREST) {
      destroyed.clear();
    } else if (change != null
        && change.phase() == CallChange.Phase.ENTERED
        && suspects.contains(change.call().first())) {
      entered(cursor, change.call());
    }
  }

  private void entered(Cursor cursor, Call call) {
    long address = call.first();
    Life life = lifetimes.memory.lifeAt(address);
    Long destroyedAt = destroyed.get(address);
    if (call.hook() == Hook.SYNC_RESET) {
      destroyed.remove(address);
    } else if (destroyedAt != null && Locks.takes(call.hook())) {
      clues.add(
          LockMisuse.AFTER_LAST_USE,
          cursor.recentCode(),
          () ->
              new Clue(
                  Bug.Kind.MUTEX_MISUSE,
                  "Thread " + cursor.thread + " uses %1$s after it was destroyed.",
                  LockMisuse.AFTER_LAST_USE,
                  List.of(new Clue.Subject("lock", address, life)),
                  List.of(
                      new Clue.Spot("uses %1$s", cursor.moment()),
                      new Clue.Spot("destroyed %1$s", destroyedAt))));
    } else if (call.hook() == Hook.SYNC_DESTROY
        && life != null
        && life.kind() != Life.Kind.MAPPING) {
      // Another process may write a mapping.
      destroyed.put(address, cursor.moment());
    }
  }

  private void written(long address, long length) {
    if (address >= 0
        && length > 0
        && !destroyed.isEmpty()
        && address <= destroyed.lastKey()
        && length > destroyed.firstKey() - address) {
      destroyed.tailMap(address, true).keySet().removeIf(lock -> lock - address < length);
    }
  }
}
