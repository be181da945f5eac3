package dev.faultline.analyzer.record.hooks;

import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST_TIMES_SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.NO_ARGUMENT;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.ONE;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THIRD;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.BOOLEAN;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.INTEGER;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.POINTER;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.TRUE_ON_SUCCESS;

import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.Convention;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.LockTraits;
import dev.faultline.trace.event.Tasking;
import java.util.ArrayList;
import java.util.List;

/** The entry points of libgomp and libomp that the recorder watches. */
final class OpenMpHooks {
  private static final String DYNAMIC =
      "dynamic guided nonmonotonic_dynamic nonmonotonic_guided ordered_dynamic ordered_guided"
          + " doacross_dynamic doacross_guided";

  /** A program may be right only under the schedule that it is run with, so runtime is static. */
  private static final String STATIC =
      "static runtime nonmonotonic_runtime maybe_nonmonotonic_runtime ordered_static"
          + " ordered_runtime doacross_static doacross_runtime";

  private static final String WIDTHS = "4 4u 8 8u";

  private final List<HookedFunction> functions = new ArrayList<>();

  private OpenMpHooks() {}

  static List<HookedFunction> all() {
    OpenMpHooks hooks = new OpenMpHooks();
    hooks.addLocks();
    hooks.addAllocators();
    hooks.addGnuRegions();
    hooks.addGnuTasks();
    hooks.addKmpRegions();
    hooks.addKmpTasks();
    hooks.addOthers();
    return hooks.functions;
  }

  /** The unnamed critical section is the lock at 0, and that of wide atomics the lock at 1. */
  private void addLocks() {
    call(Hook.LOCK, NO_ARGUMENT).withTraits(LockTraits.OTHER).named("GOMP_critical_start");
    call(Hook.UNLOCK, NO_ARGUMENT).named("GOMP_critical_end");
    call(Hook.LOCK, ONE).withTraits(LockTraits.OTHER).named("GOMP_atomic_start");
    call(Hook.UNLOCK, ONE).named("GOMP_atomic_end");
    call(Hook.LOCK, FIRST).withTraits(LockTraits.OTHER).named("GOMP_critical_name_start");
    call(Hook.UNLOCK, FIRST).named("GOMP_critical_name_end");
    call(Hook.LOCK, THIRD)
        .withTraits(LockTraits.OTHER)
        .named("__kmpc_", "critical critical_with_hint");
    call(Hook.UNLOCK, THIRD).named("__kmpc_end_critical");
    // The names that end in an underscore are Fortran's.
    String locks = "lock nest_lock lock_ nest_lock_";
    call(Hook.LOCK, FIRST).withTraits(LockTraits.OTHER).named("omp_set_", locks);
    call(Hook.LOCK, FIRST)
        .withTraits(LockTraits.OTHER | LockTraits.TRY)
        .returning(TRUE_ON_SUCCESS)
        .named("omp_test_", locks);
    call(Hook.UNLOCK, FIRST).named("omp_unset_", locks);
    call(Hook.SYNC_RESET, FIRST).named("omp_init_", locks + " lock_with_hint nest_lock_with_hint");
    call(Hook.SYNC_RESET, FIRST).named("omp_destroy_", locks);
  }

  private void addAllocators() {
    call(Hook.ALLOCATE, FIRST).returning(POINTER).named("omp_alloc");
    call(Hook.ALLOCATE, FIRST_TIMES_SECOND).returning(POINTER).named("omp_calloc");
    call(Hook.ALLOCATE, SECOND, FIRST).returning(POINTER).named("omp_realloc");
    call(Hook.ALLOCATE, SECOND)
        .returning(POINTER)
        .named("", "omp_aligned_alloc GOMP_alloc __kmpc_alloc");
    call(Hook.ALLOCATE, THIRD).returning(POINTER).named("__kmpc_aligned_alloc");
    call(Hook.FREE, FIRST).named("", "omp_free GOMP_free");
    call(Hook.FREE, SECOND).named("__kmpc_free");
  }

  private void addGnuRegions() {
    entry(Tasking.PARALLEL, Convention.GNU_PARALLEL)
        .named("GOMP_", "parallel parallel_reductions parallel_sections");
    entry(Tasking.PARALLEL, Convention.GNU_PARALLEL)
        .named(
            "GOMP_parallel_loop_",
            "static dynamic guided runtime nonmonotonic_dynamic nonmonotonic_guided"
                + " nonmonotonic_runtime maybe_nonmonotonic_runtime");
    entry(Tasking.TEAMS, Convention.GNU_TEAMS).named("GOMP_teams_reg");
    // Before GCC 4.9 the program called a region's function itself.
    entry(Tasking.UNMODELLED)
        .named(
            "GOMP_parallel_",
            withEnding("sections loop_static loop_dynamic loop_guided loop_runtime", "_start")
                + " start");
    entry(Tasking.BARRIER)
        .named(
            "GOMP_",
            "barrier barrier_cancel barrier_ext barrier_cancel_ext loop_end loop_end_cancel sections_end sections_end_cancel"
                + " workshare_task_reduction_unregister");
    for (String loop : List.of("GOMP_loop_", "GOMP_loop_ull_")) {
      for (String call : List.of("_start", "_next")) {
        entry(Tasking.CHUNK).returning(BOOLEAN).named(loop, withEnding(DYNAMIC, call));
        entry(Tasking.WORK_END).named(loop, withEnding(STATIC, call));
      }
      entry(Tasking.WORK_END).named(loop, "start ordered_start doacross_start");
    }
    entry(Tasking.BLOCK).returning(INTEGER).named("GOMP_sections", "_start 2_start _next");
    entry(Tasking.BLOCK).returning(BOOLEAN).named("GOMP_single_start");
    entry(Tasking.COPYING_SINGLE).returning(POINTER).named("GOMP_single_copy_start");
    entry(Tasking.WORK_END).named("GOMP_", "loop_end_nowait sections_end_nowait scope_start");
    entry(Tasking.ORDERED_BEGIN).named("GOMP_", "ordered_start doacross_wait doacross_ull_wait");
    entry(Tasking.ORDERED_END)
        .named("GOMP_", "ordered_end doacross_post doacross_ull_post single_copy_end");
    entry(Tasking.OTHER).named("GOMP_", "cancel cancellation_point taskyield");
  }

  private void addGnuTasks() {
    entry(Tasking.TASK, Convention.GNU_TASK).named("GOMP_task");
    entry(Tasking.TASK, Convention.GNU_TASKLOOP).named("GOMP_", "taskloop taskloop_ull");
    entry(Tasking.TASKWAIT).named("GOMP_taskwait");
    entry(Tasking.WAIT_DEPEND, Convention.GNU_DEPENDENCES).named("GOMP_taskwait_depend");
    entry(Tasking.GROUP_BEGIN).named("GOMP_taskgroup_start");
    entry(Tasking.GROUP_END).named("GOMP_taskgroup_end");
    entry(Tasking.OTHER, Convention.GNU_TARGET).named("GOMP_target_ext");
    entry(Tasking.WAIT_DEPEND, Convention.GNU_TARGET_DATA)
        .named("GOMP_target_", "update_ext enter_exit_data");
    entry(Tasking.EMPTY_TASK, Convention.GNU_DEPENDENCES).named("GOMP_taskwait_depend_nowait");
    entry(Tasking.UNMODELLED).named("omp_fulfill_event");
  }

  private void addKmpRegions() {
    entry(Tasking.PARALLEL, Convention.KMP_PARALLEL).named("__kmpc_fork_", "call call_if teams");
    entry(Tasking.OTHER, Convention.KMP_INVOKE).named("__kmp_invoke_microtask");
    entry(Tasking.SERIAL_BEGIN).named("__kmpc_serialized_parallel");
    entry(Tasking.SERIAL_END).named("__kmpc_end_serialized_parallel");
    entry(Tasking.BARRIER).named("__kmpc_", "barrier cancel_barrier copyprivate");
    entry(Tasking.SCHEDULE, Convention.KMP_SCHEDULE).named("__kmpc_dispatch_init_", WIDTHS);
    entry(Tasking.SCHEDULE, Convention.KMP_SCHEDULE).named("__kmpc_dist_dispatch_init_", WIDTHS);
    entry(Tasking.SCHEDULED_CHUNK).returning(INTEGER).named("__kmpc_dispatch_next_", WIDTHS);
    entry(Tasking.BLOCK).returning(INTEGER).named("__kmpc_single");
    entry(Tasking.STATIC_SECTIONS, Convention.KMP_STATIC_LOOP).named("__kmpc_for_static_init_4");
    entry(Tasking.WORK_END).named("__kmpc_", "end_single for_static_fini");
    entry(Tasking.ORDERED_BEGIN).named("__kmpc_", "ordered doacross_wait");
    entry(Tasking.ORDERED_END).named("__kmpc_", "end_ordered doacross_post");
    entry(Tasking.REDUCE_BEGIN).returning(INTEGER).named("__kmpc_", "reduce reduce_nowait");
    entry(Tasking.REDUCE_END).named("__kmpc_end_", "reduce reduce_nowait");
    entry(Tasking.OTHER).named("__kmpc_dispatch_fini_", WIDTHS);
    entry(Tasking.OTHER)
        .named("__kmpc_", "cancel cancellationpoint omp_taskyield doacross_init doacross_fini");
    entry(Tasking.UNMODELLED).named("__kmpc_", "barrier_master barrier_master_nowait");
  }

  private void addKmpTasks() {
    entry(Tasking.TASK_ALLOCATE, Convention.KMP_ALLOCATE)
        .returning(POINTER)
        .named("__kmpc_omp_", "task_alloc");
    entry(Tasking.UNMODELLED).named("__kmpc_omp_target_task_alloc");
    entry(Tasking.TASK_SUBMIT, Convention.KMP_TASK).named("__kmpc_omp_", "task task_parts");
    entry(Tasking.TASK_SUBMIT, Convention.KMP_DEPENDENT_TASK).named("__kmpc_omp_task_with_deps");
    entry(Tasking.TASK_SUBMIT, Convention.KMP_TASKLOOP).named("__kmpc_", "taskloop taskloop_5");
    entry(Tasking.INLINE_BEGIN, Convention.KMP_TASK).named("__kmpc_omp_task_begin_if0");
    entry(Tasking.INLINE_END, Convention.KMP_TASK).named("__kmpc_omp_task_complete_if0");
    entry(Tasking.TASKWAIT).named("__kmpc_omp_taskwait");
    entry(Tasking.WAIT_DEPEND, Convention.KMP_DEPENDENCES)
        .named("__kmpc_omp_", "wait_deps taskwait_deps_51");
    entry(Tasking.GROUP_BEGIN)
        .named("__kmpc_", "taskgroup taskred_modifier_init task_reduction_modifier_init");
    entry(Tasking.GROUP_END).named("__kmpc_", "end_taskgroup task_reduction_modifier_fini");
  }

  /** An entry point that is not known to order nothing may be a new kind of barrier. */
  private void addOthers() {
    add(new HookedFunction())
        .named(
            "GOMP_",
            "PLUGIN_* offload_* target target_data* target_end_data target_update teams teams4 error warning task_reduction_remap taskgroup_reduction_* parallel_end");
    add(new HookedFunction())
        .named(
            "__kmpc_",
            "atomic_* begin end error flush global_* bound_* get_* set_* unset_* test_* init_* destroy_* push_* pop_* in_parallel ok_to_fork invoke_task_func master end_master masked end_masked scope end_scope"
                + " for_static_init_* dist_for_static_init_* team_static_init_* for_collapsed_init calc_original_ivs_* process_loop_nest_* dispatch_deinit threadprivate* task_reduction_* taskred_init task_get_* task_allow_completion_event omp_reg_task_with_affinity omp_has_task_team pause_resource calloc realloc");
    entry(Tasking.UNKNOWN, Convention.UNKNOWN_ENTRY).named("", "GOMP_* __kmpc_*");
  }

  private static String withEnding(String names, String ending) {
    return names.replace(" ", ending + " ") + ending;
  }

  private HookedFunction call(Hook hook, ArgumentSource... arguments) {
    return add(new HookedFunction(hook, HookScope.SCOPE_ANYWHERE)).taking(arguments);
  }

  private HookedFunction entry(Tasking operation) {
    return entry(operation, Convention.NO_CONVENTION);
  }

  private HookedFunction entry(Tasking operation, Convention convention) {
    return add(new HookedFunction(operation, convention));
  }

  private HookedFunction add(HookedFunction function) {
    functions.add(function);
    return function;
  }
}
