package dev.faultline.analyzer.record.hooks;

import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.ring.Protocol.AllocatorRole;
import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.Convention;
import dev.faultline.analyzer.record.ring.Protocol.HookRole;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.ResultRule;
import dev.faultline.analyzer.record.ring.Protocol.StringShape;
import dev.faultline.trace.event.Annotation;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.Tasking;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** How the recorder is to treat the calls of some functions. */
final class HookedFunction {
  private static final Set<Hook> SYNCHRONISING = EnumSet.range(Hook.LOCK, Hook.THREAD_JOIN);
  private static final Set<Hook> ALLOCATING =
      EnumSet.of(Hook.ALLOCATE, Hook.FREE, Hook.ALLOCATOR_WORK);

  private final int code;
  private HookRole role;
  private final HookScope scope;
  private final List<String> symbols = new ArrayList<>();
  private List<ArgumentSource> arguments = List.of();
  private ResultRule result = ResultRule.NO_RESULT;
  private Convention convention = Convention.NO_CONVENTION;
  private StringShape shape = StringShape.NOT_A_STRING_ROUTINE;
  private AllocatorRole allocation = AllocatorRole.NO_ALLOCATOR_ROLE;
  private int constant;
  private int characterBytes;
  private ArgumentSource bound = ArgumentSource.NO_ARGUMENT;

  /** A function whose calls become events. */
  HookedFunction(Hook hook, HookScope scope) {
    code = hook.code();
    role = SYNCHRONISING.contains(hook) ? HookRole.ROLE_SYNCHRONISING_CALL : HookRole.ROLE_CALL;
    this.scope = scope;
    allocation = ALLOCATING.contains(hook) ? AllocatorRole.ALLOCATOR_ENTRY : allocation;
  }

  /** A function of the C library that makes no call event. Most lead to an allocator's code. */
  HookedFunction(AllocatorRole allocation) {
    code = 0;
    role = HookRole.ROLE_UNRECORDED;
    scope = HookScope.SCOPE_C_LIBRARY;
    this.allocation = allocation;
  }

  /** An entry point of a tasking runtime. */
  HookedFunction(Tasking operation, Convention convention) {
    code = operation.code();
    role = HookRole.ROLE_TASKING;
    scope = HookScope.SCOPE_ANYWHERE;
    this.convention = convention;
  }

  /** A function that a pattern would match, and that needs no hook. */
  HookedFunction() {
    code = 0;
    role = HookRole.ROLE_IGNORED;
    scope = HookScope.SCOPE_ANYWHERE;
  }

  /** A function or a client request through which a program annotates itself. */
  HookedFunction(Annotation annotation) {
    code = annotation.code();
    role = HookRole.ROLE_ANNOTATION;
    scope = HookScope.SCOPE_ANYWHERE;
  }

  /** A function that bounds the region of interest. */
  HookedFunction(HookRole role) {
    code = 0;
    this.role = role;
    scope = HookScope.SCOPE_SOURCE_NAME;
  }

  /** A function of the C library before which a controlled run may switch threads. */
  static HookedFunction switchPoint(boolean evenInLibc) {
    HookedFunction function =
        new HookedFunction(AllocatorRole.NO_ALLOCATOR_ROLE).withConstant(evenInLibc ? 1 : 0);
    function.role = HookRole.ROLE_SWITCH_POINT;
    return function;
  }

  HookedFunction taking(ArgumentSource... sources) {
    arguments = List.of(sources);
    return this;
  }

  HookedFunction leaveOutUntilSecondThread() {
    role = HookRole.ROLE_CALL_AMONG_THREADS;
    return this;
  }

  HookedFunction by(Convention layout) {
    convention = layout;
    return this;
  }

  HookedFunction withConstant(int value) {
    constant = value;
    return this;
  }

  /** Gives a call with one argument the traits of a lock whose state cannot be seen. */
  HookedFunction withTraits(int traits) {
    return taking(arguments.get(0), ArgumentSource.NO_ARGUMENT, ArgumentSource.CONSTANT_OF_HOOK)
        .withConstant(traits);
  }

  HookedFunction forAllocators(AllocatorRole part) {
    allocation = part;
    return this;
  }

  HookedFunction returning(ResultRule rule) {
    result = rule;
    return this;
  }

  /** Makes it a string routine, which reads no more characters than an argument says. */
  HookedFunction reading(StringShape like, int bytesPerCharacter, ArgumentSource limit) {
    shape = like;
    characterBytes = bytesPerCharacter;
    bound = limit;
    return this;
  }

  void named(String symbol) {
    if (symbol.isBlank() || symbol.contains("\n") || symbol.contains("\0")) {
      throw new RecordException(
          RecordException.FAILED, "'" + symbol + "' is not a function's name");
    }
    symbols.add(symbol);
  }

  /** Names a family of functions. Spaces separate the endings. */
  void named(String prefix, String endings) {
    for (String ending : endings.split(" ", -1)) {
      named(prefix + ending);
    }
  }

  /** Writes a line for each name, in the form that protocol.h gives. */
  void appendTo(StringBuilder table) {
    StringBuilder numbers = new StringBuilder().append(code).append(' ');
    append(numbers, role, scope, allocation);
    numbers.append(constant).append(' ');
    for (int i = 0; i < Protocol.HOOK_ARGUMENTS; i++) {
      append(numbers, i < arguments.size() ? arguments.get(i) : ArgumentSource.NO_ARGUMENT);
    }
    append(numbers, result, convention, shape);
    append(numbers.append(characterBytes).append(' '), bound);
    for (String symbol : symbols) {
      table.append(numbers).append(symbol).append('\n');
    }
  }

  // Protocol's enumerations are generated from the C ones, so an ordinal is the C value.
  @SuppressWarnings("EnumOrdinal")
  private static void append(StringBuilder line, Enum<?>... values) {
    for (Enum<?> value : values) {
      line.append(value.ordinal()).append(' ');
    }
  }
}
