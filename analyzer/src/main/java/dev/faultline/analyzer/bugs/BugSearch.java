package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.EventRules;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.EventType;

/** Follows a walk behind its rules, and notes what may be a bug. */
public final class BugSearch implements RecordedWalk.Visitor {
  final Clues clues = new Clues();
  final LockGraph graph = new LockGraph(clues);
  final Locks locks;
  final LockMisuse misuse;

  final ThreadCensus census;
  final Standstill standstill;

  private final EventRules rules;

  private final FreedUses freed;
  private final HandlerCalls handlers;

  public BugSearch(RecordedWalk walk, BlockTable table, EventRules rules) {
    this.rules = rules;
    AddressSpace memory = rules.lifetimes.memory;
    locks = new Locks(memory, graph);
    census = new ThreadCensus(walk, rules.openCalls);
    standstill = new Standstill(rules.openCalls, memory, locks, census);
    misuse = new LockMisuse(locks, clues, new ValueFlow(table));
    freed = new FreedUses(table, rules.openCalls, memory, clues);
    handlers = new HandlerCalls(table, rules.openCalls, clues);
    rules.tellOfFreedMemory(freed::runtimeAccess);
  }

  @Override
  public void blocks(Cursor cursor, int end) {
    standstill.runs(cursor.thread);
    misuse.blocks(cursor, end);
    handlers.blocks(cursor, end, rules.isInteresting());
    rules.blocks(cursor, end);
  }

  @Override
  public void event(Cursor cursor) {
    rules.event(cursor);
    if (cursor.eventType() == EventType.SLICE) {
      return;
    }
    CallChange call = rules.latestCall();
    if (call != null && rules.isInteresting()) {
      misuse.follow(cursor, call);
    }
    if (rules.isInteresting()) {
      freed.follow(cursor, call, rules.latestLife());
    }
    locks.follow(cursor, call, rules.latestLife());
    census.follow(cursor, call);
    handlers.follow(cursor, call);
    standstill.follow(cursor, call);
  }
}
