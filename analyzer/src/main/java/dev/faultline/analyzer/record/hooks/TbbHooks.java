package dev.faultline.analyzer.record.hooks;

import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND;

import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.Convention;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.ResultRule;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.Tasking;
import java.util.ArrayList;
import java.util.List;

/** The entry points of oneTBB that the recorder watches. */
final class TbbHooks {
  private static final String RUNTIME = "_ZN3tbb6detail2r1";
  private static final String IN_TASK = "RKNS2_14execution_dataE";

  private final List<HookedFunction> functions = new ArrayList<>();

  private TbbHooks() {}

  static List<HookedFunction> all() {
    TbbHooks hooks = new TbbHooks();
    hooks.addAllocators();
    hooks.addSpawns();
    return hooks.functions;
  }

  private void addAllocators() {
    String allocate = "8allocateERPNS0_2d117small_object_poolEm";
    String deallocate = "10deallocateERNS0_2d117small_object_poolEPvm";
    call(Hook.ALLOCATE, SECOND)
        .returning(ResultRule.POINTER)
        .named(RUNTIME, allocate + " " + allocate + IN_TASK);
    call(Hook.FREE, SECOND).named(RUNTIME, deallocate + " " + deallocate + IN_TASK);
    call(Hook.ALLOCATE, FIRST)
        .returning(ResultRule.POINTER)
        .named(RUNTIME, "15allocate_memoryEm 22cache_aligned_allocateEm");
    call(Hook.FREE, FIRST).named(RUNTIME, "17deallocate_memoryEPv 24cache_aligned_deallocateEPv");
  }

  private void addSpawns() {
    HookedFunction spawn = new HookedFunction(Tasking.SPAWN, Convention.TBB_SPAWN);
    functions.add(spawn);
    String task = "ERNS0_2d14taskE";
    String inContext = task + "RNS2_18task_group_contextE";
    String arena = "PNS2_15task_arena_baseE";
    spawn.named(RUNTIME + "5spawn" + inContext);
    spawn.named(RUNTIME + "5spawn" + inContext + "t");
    spawn.named(RUNTIME + "6submit" + inContext + "PNS1_5arenaEm");
    spawn.named(RUNTIME + "7enqueue", task + arena + " " + inContext + arena);
  }

  private HookedFunction call(Hook hook, ArgumentSource argument) {
    HookedFunction function = new HookedFunction(hook, HookScope.SCOPE_ANYWHERE).taking(argument);
    functions.add(function);
    return function;
  }
}
