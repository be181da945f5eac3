package dev.faultline.analyzer.record.hooks;

import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST_TIMES_SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.NO_ARGUMENT;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND_TIMES_THIRD;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SIZE_OF_SECOND_STRING;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SIZE_OF_SECOND_STRING_CUT_TO_THIRD;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THIRD;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THIRD_TIMES_FOURTH;

import dev.faultline.analyzer.record.ring.Protocol.AllocatorRole;
import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.ResultRule;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.List;

/** The entry points of allocators, in whichever file they are. */
final class AllocatorHooks {
  private static final String POOL = "EPNS_10MemoryPoolE";

  private final List<HookedFunction> functions = new ArrayList<>();

  private AllocatorHooks() {}

  static List<HookedFunction> all() {
    AllocatorHooks hooks = new AllocatorHooks();
    for (String prefix : List.of("", "je_", "tc_", "mi_", "scalable_")) {
      hooks.addStandard(prefix);
    }
    hooks.addOperators();
    hooks.addJemalloc("");
    hooks.addJemalloc("je_");
    hooks.addTcmalloc();
    hooks.addMimalloc("mi_", FIRST, SECOND, FIRST_TIMES_SECOND, SECOND_TIMES_THIRD);
    hooks.addMimalloc("mi_heap_", SECOND, THIRD, SECOND_TIMES_THIRD, THIRD_TIMES_FOURTH);
    hooks.addMimallocExtras();
    hooks.addTbbmalloc();
    hooks.addLaterWork();
    return hooks.functions;
  }

  private void addStandard(String prefix) {
    allocates(FIRST, NO_ARGUMENT).named(prefix, "malloc valloc pvalloc");
    allocates(FIRST_TIMES_SECOND, NO_ARGUMENT).named(prefix, "calloc");
    allocates(SECOND, FIRST).named(prefix, "realloc");
    allocates(SECOND_TIMES_THIRD, FIRST).named(prefix, "reallocarray");
    allocates(SECOND, NO_ARGUMENT).named(prefix, "memalign aligned_alloc");
    add(Hook.ALLOCATE, THIRD).returning(ResultRule.STORED_IF_ZERO).named(prefix, "posix_memalign");
    add(Hook.FREE, FIRST).named(prefix, "free cfree free_sized free_aligned_sized");
    sizes().named(prefix, "malloc_usable_size malloc_size");
    works().named(prefix, "malloc_trim mallopt mallinfo mallinfo2 malloc_stats malloc_info");
  }

  private void addOperators() {
    for (String form : new String[] {"", "St11align_val_t"}) {
      for (String rest : new String[] {form, form + "RKSt9nothrow_t"}) {
        allocates(FIRST, NO_ARGUMENT).named("_Zn", "wm" + rest + " am" + rest);
        add(Hook.FREE, FIRST).named("_Zd", "lPv" + rest + " aPv" + rest);
      }
      add(Hook.FREE, FIRST).named("_Zd", "lPvm" + form + " aPvm" + form);
    }
  }

  private void addJemalloc(String prefix) {
    allocates(FIRST, NO_ARGUMENT).named(prefix, "mallocx");
    allocates(SECOND, FIRST).named(prefix, "rallocx");
    add(Hook.FREE, FIRST).named(prefix, "dallocx sdallocx");
    sizes().named(prefix, "sallocx xallocx");
    works().named(prefix, "nallocx mallctl mallctlbymib mallctlnametomib malloc_stats_print");
  }

  private void addTcmalloc() {
    for (String form : List.of("", "array")) {
      allocates(FIRST, NO_ARGUMENT).named("tc_new" + form, " _nothrow _aligned _aligned_nothrow");
      add(Hook.FREE, FIRST)
          .named("tc_delete" + form, " _nothrow _aligned _aligned_nothrow _sized _sized_aligned");
    }
    allocates(FIRST, NO_ARGUMENT).named("tc_malloc_skip_new_handler");
    works()
        .named(
            "_ZN22TCMallocImplementation",
            "14MarkThreadBusyEv 14MarkThreadIdleEv 25MarkThreadTemporarilyIdleEv"
                + " 15ReleaseToSystemEm 8GetStatsEPci 18SetNumericPropertyEPKcm"
                + " 18GetNumericPropertyEPKcPm");
  }

  /** The functions that take a heap first have all else one place later. */
  private void addMimalloc(
      String prefix,
      ArgumentSource first,
      ArgumentSource second,
      ArgumentSource firstTimesSecond,
      ArgumentSource secondTimesThird) {
    for (String form : List.of("", "_aligned", "_aligned_at")) {
      allocates(first, NO_ARGUMENT).named(prefix, "malloc" + form + " zalloc" + form);
      allocates(firstTimesSecond, NO_ARGUMENT).named(prefix, "calloc" + form);
      allocates(second, first).named(prefix, "realloc" + form + " rezalloc" + form);
      allocates(secondTimesThird, first).named(prefix, "recalloc" + form);
    }
    allocates(first, NO_ARGUMENT).named(prefix, "malloc_small zalloc_small alloc_new");
    allocates(firstTimesSecond, NO_ARGUMENT).named(prefix, "mallocn alloc_new_n");
    allocates(second, first).named(prefix, "reallocf");
    allocates(secondTimesThird, first).named(prefix, "reallocn");
  }

  private void addMimallocExtras() {
    allocates(FIRST, NO_ARGUMENT).named("mi_new", " _aligned _nothrow _aligned_nothrow");
    allocates(FIRST_TIMES_SECOND, NO_ARGUMENT).named("mi_new_n");
    allocates(SECOND, FIRST).named("mi_new_realloc");
    allocates(SECOND_TIMES_THIRD, FIRST).named("mi_new_reallocn");
    allocates(SIZE_OF_SECOND_STRING, NO_ARGUMENT).named("mi_heap_strdup");
    allocates(SIZE_OF_SECOND_STRING_CUT_TO_THIRD, NO_ARGUMENT).named("mi_heap_strndup");
    add(Hook.FREE, FIRST).named("mi_free_", "size aligned size_aligned");
    sizes().named("mi_usable_size");
    works().named("mi_", "collect thread_init thread_done stats_merge stats_print stats_print_out");
    works().named("mi_heap_", "new delete destroy collect set_default get_default get_backing");
  }

  private void addTbbmalloc() {
    allocates(FIRST, NO_ARGUMENT).named("scalable_aligned_malloc");
    allocates(SECOND, FIRST).named("scalable_aligned_realloc");
    add(Hook.FREE, FIRST).named("scalable_aligned_free");
    sizes().named("scalable_msize");
    works().named("scalable_allocation_", "command mode");
    allocates(SECOND, NO_ARGUMENT)
        .named("_ZN3rml", "11pool_malloc" + POOL + "m 19pool_aligned_malloc" + POOL + "mm");
    allocates(THIRD, SECOND)
        .named("_ZN3rml", "12pool_realloc" + POOL + "Pvm 20pool_aligned_realloc" + POOL + "Pvmm");
    add(Hook.FREE, SECOND).named("_ZN3rml9pool_free" + POOL + "Pv");
    works().named("_ZN3rml", "10pool_reset" + POOL + " 12pool_destroy" + POOL);
    works().named("_ZN3rml14pool_create_v1ElPKNS_13MemPoolPolicyEPPNS_10MemoryPoolE");
  }

  /** With these, the recorder finds what any allocator leaves to run later. */
  private void addLaterWork() {
    works().forAllocators(AllocatorRole.ALLOCATOR_LATER_WORK).named("(later work)");
    add(new HookedFunction(AllocatorRole.CREATES_KEY)).named("pthread_key_create");
    add(new HookedFunction(AllocatorRole.SETS_KEY)).named("pthread_setspecific");
    add(new HookedFunction(AllocatorRole.DEFERS_FIRST)).named("__cxa_thread_atexit_impl");
  }

  private HookedFunction allocates(ArgumentSource size, ArgumentSource oldBlock) {
    return add(Hook.ALLOCATE, size, oldBlock).returning(ResultRule.POINTER);
  }

  private HookedFunction sizes() {
    return add(Hook.BLOCK_SIZE, FIRST).returning(ResultRule.POINTER);
  }

  private HookedFunction works() {
    return add(Hook.ALLOCATOR_WORK);
  }

  private HookedFunction add(Hook hook, ArgumentSource... arguments) {
    return add(new HookedFunction(hook, HookScope.SCOPE_ANYWHERE)).taking(arguments);
  }

  private HookedFunction add(HookedFunction function) {
    functions.add(function);
    return function;
  }
}
