package dev.faultline.analyzer.record.hooks;

import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.DEFAULT_BUFFER_SIZE;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.FOURTH;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.NO_ARGUMENT;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.SECOND;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THIRD;
import static dev.faultline.analyzer.record.ring.Protocol.ArgumentSource.THREAD_OF_FIRST;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.BARRIER_STATUS;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.MUTEX_STATUS;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.POINTER;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.STATUS;
import static dev.faultline.analyzer.record.ring.Protocol.ResultRule.STORED_IF_NOT_NEGATIVE;
import static dev.faultline.trace.event.LockTraits.MUTEX;
import static dev.faultline.trace.event.LockTraits.OTHER;
import static dev.faultline.trace.event.LockTraits.READ_WRITE;
import static dev.faultline.trace.event.LockTraits.SPIN;
import static dev.faultline.trace.event.LockTraits.TIMED;
import static dev.faultline.trace.event.LockTraits.TRY;

import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.HookRole;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.StringShape;
import dev.faultline.analyzer.rules.DeclaredFunction;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.List;

/** The functions that the recorder watches. Where two share an address, the earlier one wins. */
public final class HookTable {
  private static final String PARSEC = "parsec";
  private static final int CHAR = 1;
  private static final int WIDE = 4;
  private static final List<ArgumentSource> BY_POSITION =
      List.of(
          NO_ARGUMENT, FIRST, SECOND, THIRD, FOURTH, ArgumentSource.FIFTH, ArgumentSource.SIXTH);

  /** A way to ask for a lock. */
  private record Attempt(String prefix, int traits) {}

  private static final List<Attempt> ATTEMPTS =
      List.of(
          new Attempt("", 0),
          new Attempt("try", TRY),
          new Attempt("timed", TIMED),
          new Attempt("clock", TIMED));

  private final List<HookedFunction> functions = new ArrayList<>();

  private HookTable() {}

  /**
   * The table as the recorder reads it.
   *
   * @param isOnlyChecked whether nothing but the race check will read the trace
   */
  public static String of(RecordRequest request, boolean isOnlyChecked) {
    HookTable table = new HookTable();
    String region = request.window().region();
    if (region != null) {
      table.addInterest(region);
    }
    request.declaredFunctions().forEach(table::addDeclared);
    table.addLocks();
    table.addWaits();
    table.addC11Threads();
    table.functions.addAll(AllocatorHooks.all());
    List<HookedFunction> stateful = HiddenStateHooks.all();
    if (isOnlyChecked) {
      stateful.forEach(HookedFunction::leaveOutUntilSecondThread);
    }
    table.functions.addAll(stateful);
    table.addLibraryCalls();
    table.functions.addAll(StreamHooks.all());
    table.addStringRoutines();
    table.functions.addAll(OpenMpHooks.all());
    table.functions.addAll(TbbHooks.all());
    table.functions.addAll(AnnotationHooks.all());
    if (request.directions() != null) {
      table.addSwitchPoints();
    }
    StringBuilder text = new StringBuilder();
    table.functions.forEach(function -> function.appendTo(text));
    return text.toString();
  }

  private void addInterest(String name) {
    if (name.equals(PARSEC)) {
      add(new HookedFunction(HookRole.ROLE_INTEREST_BEGIN)).named("__parsec_roi_begin");
      add(new HookedFunction(HookRole.ROLE_INTEREST_END)).named("__parsec_roi_end");
    } else {
      add(new HookedFunction(HookRole.ROLE_INTEREST_WITHIN)).named(withoutTemplateArguments(name));
    }
  }

  /** The recorder drops them from symbols, and a user may have copied the name from a report. */
  private static String withoutTemplateArguments(String name) {
    String shorter = name.replaceAll("<[^<>]*>", "");
    return shorter.equals(name) || shorter.isBlank() ? name : withoutTemplateArguments(shorter);
  }

  private void addDeclared(DeclaredFunction declared) {
    Hook hook =
        switch (declared.role()) {
          case LOCK -> Hook.LOCK;
          case UNLOCK -> Hook.UNLOCK;
          case READ_LOCK -> Hook.READ_LOCK;
          case READ_UNLOCK -> Hook.RW_UNLOCK;
          case HAPPENS_BEFORE -> Hook.HAPPENS_BEFORE;
          case HAPPENS_AFTER -> Hook.HAPPENS_AFTER;
          case ALLOCATOR -> Hook.ALLOCATE;
          case DEALLOCATOR -> Hook.FREE;
          case ATOMIC_LOAD, ATOMIC_STORE -> null;
        };
    if (hook == null) {
      return;
    }
    add(new HookedFunction(hook, HookScope.SCOPE_SOURCE_NAME))
        .taking(BY_POSITION.get(declared.argument()))
        .withTraits(hook == Hook.LOCK || hook == Hook.READ_LOCK ? OTHER : 0)
        .returning(hook == Hook.ALLOCATE ? POINTER : Protocol.ResultRule.NO_RESULT)
        .named(declared.name());
  }

  private void addLocks() {
    for (Attempt attempt : ATTEMPTS) {
      onLock(Hook.LOCK, MUTEX | attempt.traits())
          .returning(MUTEX_STATUS)
          .named("pthread_mutex_" + attempt.prefix() + "lock");
      onLock(Hook.READ_LOCK, READ_WRITE | attempt.traits())
          .named("pthread_rwlock_" + attempt.prefix() + "rdlock");
      onLock(Hook.WRITE_LOCK, READ_WRITE | attempt.traits())
          .named("pthread_rwlock_" + attempt.prefix() + "wrlock");
    }
    onLock(Hook.LOCK, SPIN).named("pthread_spin_lock");
    onLock(Hook.LOCK, SPIN | TRY).named("pthread_spin_trylock");
    onLock(Hook.UNLOCK, MUTEX).named("pthread_mutex_unlock");
    onLock(Hook.UNLOCK, SPIN).named("pthread_spin_unlock");
    onLock(Hook.RW_UNLOCK, READ_WRITE).named("pthread_rwlock_unlock");
    onLock(Hook.SYNC_DESTROY, MUTEX).named("pthread_mutex_destroy");
    onLock(Hook.SYNC_DESTROY, READ_WRITE).named("pthread_rwlock_destroy");
    onLock(Hook.SYNC_DESTROY, SPIN).named("pthread_spin_destroy");
    inLibc(Hook.SYNC_DESTROY, FIRST)
        .returning(STATUS)
        .named("", "pthread_cond_destroy pthread_barrier_destroy sem_destroy");
    inLibc(Hook.SYNC_RESET, FIRST)
        .returning(STATUS)
        .named(
            "",
            "pthread_mutex_init pthread_rwlock_init pthread_spin_init pthread_cond_init pthread_barrier_init sem_init");
    inLibc(Hook.LOCK, FIRST).withTraits(OTHER | TRY).returning(STATUS).named("ftrylockfile");
    inLibc(Hook.LOCK, FIRST).withTraits(OTHER).named("flockfile");
    inLibc(Hook.UNLOCK, FIRST).named("funlockfile");
  }

  private HookedFunction onLock(Hook hook, int traits) {
    return inLibc(hook, FIRST, NO_ARGUMENT, ArgumentSource.TRAITS_OF_FIRST)
        .withConstant(traits)
        .returning(STATUS);
  }

  private HookedFunction onCondition() {
    return inLibc(Hook.COND_WAIT, FIRST, SECOND, ArgumentSource.TRAITS_OF_SECOND)
        .withConstant(MUTEX);
  }

  private void addWaits() {
    onCondition().returning(MUTEX_STATUS).named("pthread_cond_", "wait timedwait clockwait");
    inLibc(Hook.COND_SIGNAL, FIRST).returning(STATUS).named("pthread_cond_", "signal broadcast");
    inLibc(Hook.BARRIER_WAIT, FIRST).returning(BARRIER_STATUS).named("pthread_", "barrier_wait");
    inLibc(Hook.ONCE, FIRST).returning(STATUS).named("pthread_", "once");
    inLibc(Hook.SEM_WAIT, FIRST)
        .returning(STATUS)
        .named("sem_", "wait trywait timedwait clockwait");
    inLibc(Hook.SEM_POST, FIRST).returning(STATUS).named("sem_", "post");
    inLibc(Hook.THREAD_CREATE, ArgumentSource.SECOND_MAKES_JOINABLE)
        .forAllocators(Protocol.AllocatorRole.STARTS_THIRD)
        .returning(STATUS)
        .named("pthread_", "create");
    inLibc(Hook.THREAD_JOIN, THREAD_OF_FIRST)
        .returning(STATUS)
        .named("pthread_", "join tryjoin_np timedjoin_np clockjoin_np");
    inLibc(Hook.THREAD_DETACH, THREAD_OF_FIRST).returning(STATUS).named("pthread_detach");
    add(new HookedFunction(Protocol.AllocatorRole.NO_ALLOCATOR_ROLE))
        .by(Protocol.Convention.NAMES_THREAD)
        .named("pthread_setname_np");
  }

  /** glibc builds these on the pthread calls, but what libc calls for itself orders nothing. */
  private void addC11Threads() {
    ATTEMPTS.forEach(
        attempt ->
            onLock(Hook.LOCK, MUTEX | attempt.traits()).named("mtx_" + attempt.prefix() + "lock"));
    onLock(Hook.UNLOCK, MUTEX).named("mtx_unlock");
    onCondition().returning(STATUS).named("cnd_", "wait timedwait");
    inLibc(Hook.COND_SIGNAL, FIRST).returning(STATUS).named("cnd_", "signal broadcast");
    inLibc(Hook.ONCE, FIRST).named("call_once");
    inLibc(Hook.SYNC_RESET, FIRST).named("", "mtx_init cnd_init");
    onLock(Hook.SYNC_DESTROY, MUTEX).returning(Protocol.ResultRule.NO_RESULT).named("mtx_destroy");
    inLibc(Hook.SYNC_DESTROY, FIRST).named("cnd_destroy");
  }

  private void addLibraryCalls() {
    inLibc(Hook.LOADER).named("dl", "open mopen _iterate_phdr");
    inLibc(Hook.LOADER, ArgumentSource.ONE).named("dlclose");
    inLibc(Hook.DEFERS_TO_EXIT, FIRST)
        .leaveOutUntilSecondThread()
        .named("", "__cxa_atexit __cxa_at_quick_exit on_exit");
    inLibc(Hook.RUNS_EXIT_HANDLERS)
        .leaveOutUntilSecondThread()
        .named("", "exit quick_exit __cxa_finalize");
    for (String width : List.of("", "64")) {
      for (String call : List.of("read", "write", "fsync", "error", "suspend", "cancel")) {
        inLibc(Hook.ASYNCHRONOUS_WORK).named("aio_" + call + width);
      }
      inLibc(Hook.ASYNCHRONOUS_WORK).named("", "aio_return" + width + " lio_listio" + width);
    }
    inLibc(Hook.ASYNCHRONOUS_WORK).named("", "getaddrinfo_a gai_error gai_suspend gai_cancel");
    inLibc(Hook.LEND_BUFFER, SECOND, FOURTH).named("setvbuf");
    inLibc(Hook.LEND_BUFFER, SECOND, THIRD).named("setbuffer");
    inLibc(Hook.LEND_BUFFER, SECOND, DEFAULT_BUFFER_SIZE).named("setbuf");
    inLibc(Hook.DUPLICATE)
        .returning(POINTER)
        .named("", "strdup strndup wcsdup get_current_dir_name");
    inLibc(Hook.DUPLICATE)
        .returning(POINTER)
        .named("", "canonicalize_file_name realpath getcwd tempnam");
    inLibc(Hook.DUPLICATE)
        .returning(STORED_IF_NOT_NEGATIVE)
        .named("", "asprintf vasprintf __asprintf_chk __vasprintf_chk");
  }

  /** Beside synchronisation, these calls act on what other threads can see. */
  private void addSwitchPoints() {
    add(HookedFunction.switchPoint(true)).named("", "exit _exit quick_exit __call_tls_dtors");
    add(HookedFunction.switchPoint(false))
        .named(
            "",
            "printf fprintf vprintf vfprintf __printf_chk __fprintf_chk puts fputs putchar putc fputc fwrite fread fgets fflush fopen fclose"
                + " read write pread pwrite lseek open close stat access unlink rename mkdir send recv raise kill pthread_kill pthread_cancel pthread_detach syscall");
  }

  private void addStringRoutines() {
    string(StringShape.LIKE_STRLEN, CHAR, NO_ARGUMENT, "strlen");
    string(StringShape.LIKE_STRLEN, CHAR, SECOND, "strnlen");
    string(StringShape.LIKE_STRLEN, WIDE, NO_ARGUMENT, "wcslen");
    string(StringShape.LIKE_STRLEN, WIDE, SECOND, "wcsnlen");
    string(StringShape.LIKE_STRRCHR, CHAR, NO_ARGUMENT, "strrchr");
    string(StringShape.LIKE_STRRCHR, WIDE, NO_ARGUMENT, "wcsrchr");
    string(StringShape.LIKE_STRCHR, CHAR, NO_ARGUMENT, "strchr strchrnul rawmemchr");
    string(StringShape.LIKE_STRCHR, WIDE, NO_ARGUMENT, "wcschr");
    string(StringShape.LIKE_MEMCHR, CHAR, THIRD, "memchr");
    string(StringShape.LIKE_MEMCHR, WIDE, THIRD, "wmemchr");
    string(StringShape.LIKE_MEMRCHR, CHAR, THIRD, "memrchr");
    string(StringShape.LIKE_STRCMP, CHAR, NO_ARGUMENT, "strcmp");
    string(StringShape.LIKE_STRCMP, CHAR, THIRD, "strncmp");
    string(StringShape.LIKE_STRCMP, WIDE, NO_ARGUMENT, "wcscmp");
    string(StringShape.LIKE_STRCMP, WIDE, THIRD, "wcsncmp");
    string(StringShape.LIKE_STRCASECMP, CHAR, NO_ARGUMENT, "strcasecmp strcasecmp_l");
    string(StringShape.LIKE_STRCASECMP, CHAR, THIRD, "strncasecmp strncasecmp_l");
    string(StringShape.LIKE_MEMCMP, CHAR, THIRD, "memcmp bcmp __memcmpeq");
    string(StringShape.LIKE_MEMCMP, WIDE, THIRD, "wmemcmp");
    string(StringShape.LIKE_STRCPY, CHAR, NO_ARGUMENT, "strcpy stpcpy");
    string(StringShape.LIKE_STRCPY, CHAR, THIRD, "strncpy stpncpy");
    string(StringShape.LIKE_STRCPY, WIDE, NO_ARGUMENT, "wcscpy wcpcpy");
    string(StringShape.LIKE_STRCPY, WIDE, THIRD, "wcsncpy wcpncpy");
    string(StringShape.LIKE_STRCAT, CHAR, NO_ARGUMENT, "strcat");
    string(StringShape.LIKE_STRCAT, CHAR, THIRD, "strncat");
    string(StringShape.LIKE_STRCAT, WIDE, NO_ARGUMENT, "wcscat");
    string(StringShape.LIKE_STRCAT, WIDE, THIRD, "wcsncat");
    string(StringShape.LIKE_STRSPN, CHAR, NO_ARGUMENT, "strspn strcspn");
    string(StringShape.LIKE_STRPBRK, CHAR, NO_ARGUMENT, "strpbrk");
    string(StringShape.LIKE_STRSTR, CHAR, NO_ARGUMENT, "strstr");
  }

  private void string(StringShape shape, int characterBytes, ArgumentSource bound, String names) {
    inLibc(Hook.STRING).reading(shape, characterBytes, bound).named("", names);
  }

  private HookedFunction inLibc(Hook hook, ArgumentSource... arguments) {
    return add(new HookedFunction(hook, HookScope.SCOPE_C_LIBRARY)).taking(arguments);
  }

  private HookedFunction add(HookedFunction function) {
    functions.add(function);
    return function;
  }
}
