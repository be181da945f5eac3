package dev.faultline.analyzer.record.hooks;

import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.Convention;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.ResultRule;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.List;

/** The functions of the C library that use or close a FILE or a DIR, or close a descriptor. */
final class StreamHooks {
  private final List<HookedFunction> functions = new ArrayList<>();

  private StreamHooks() {}

  static List<HookedFunction> all() {
    StreamHooks hooks = new StreamHooks();
    hooks.addUses();
    hooks.addLives();
    return hooks.functions;
  }

  private void addUses() {
    uses(ArgumentSource.FIRST, "fprintf vfprintf __fprintf_chk __vfprintf_chk fwprintf vfwprintf");
    uses(
        ArgumentSource.FIRST,
        "fscanf vfscanf __isoc99_fscanf __isoc99_vfscanf __isoc23_fscanf __isoc23_vfscanf");
    uses(ArgumentSource.FIRST, "fgetc getc fgetwc fflush fseek fseeko ftell ftello rewind");
    uses(ArgumentSource.FIRST, "readdir readdir64 rewinddir seekdir telldir");
    uses(ArgumentSource.SECOND, "fputs fputc putc ungetc fputws fputwc");
    uses(ArgumentSource.THIRD, "fgets fgetws");
    uses(ArgumentSource.FOURTH, "fread fwrite __fgets_chk");
    uses(ArgumentSource.FIFTH, "__fread_chk");
    add(Hook.DUPLICATE, ArgumentSource.THIRD)
        .returning(ResultRule.STORED_IF_NOT_NEGATIVE)
        .named("getline");
    add(Hook.DUPLICATE, ArgumentSource.FOURTH)
        .returning(ResultRule.STORED_IF_NOT_NEGATIVE)
        .named("getdelim");
  }

  private void addLives() {
    add(Hook.CLOSES_STREAM, ArgumentSource.FIRST)
        .leaveOutUntilSecondThread()
        .named("", "fclose pclose closedir");
    add(Hook.CLOSES_DESCRIPTOR, ArgumentSource.FIRST).leaveOutUntilSecondThread().named("close");
    add(Hook.OPENS_COOKIE_STREAM, ArgumentSource.FIRST)
        .by(Convention.COOKIE_FUNCTIONS)
        .returning(ResultRule.POINTER)
        .named("fopencookie");
    HookedFunction callback = new HookedFunction(Hook.STREAM_CALLBACK, HookScope.SCOPE_ANYWHERE);
    functions.add(callback);
    callback.taking(ArgumentSource.FIRST).by(Convention.COOKIE_CALLBACK).named("(stream callback)");
  }

  private void uses(ArgumentSource stream, String names) {
    add(Hook.USES_STREAM, stream).leaveOutUntilSecondThread().named("", names);
  }

  private HookedFunction add(Hook hook, ArgumentSource argument) {
    HookedFunction function = new HookedFunction(hook, HookScope.SCOPE_C_LIBRARY).taking(argument);
    functions.add(function);
    return function;
  }
}
