package dev.faultline.analyzer.record.hooks;

import dev.faultline.analyzer.record.ring.Protocol.ArgumentSource;
import dev.faultline.analyzer.record.ring.Protocol.HookScope;
import dev.faultline.analyzer.record.ring.Protocol.ResultRule;
import dev.faultline.trace.event.HiddenState;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.List;

/**
 * The functions that POSIX does not require to be thread-safe, less those that glibc makes so, such
 * as rand, strerror, inet_ntoa and readdir.
 */
final class HiddenStateHooks {
  private final List<HookedFunction> functions = new ArrayList<>();

  private HiddenStateHooks() {}

  static List<HookedFunction> all() {
    HiddenStateHooks hooks = new HiddenStateHooks();
    hooks.addGeneral();
    hooks.addDatabases();
    hooks.addLocale();
    return hooks.functions;
  }

  private void addGeneral() {
    add(Hook.READS_STATE, HiddenState.ENVIRONMENT, ArgumentSource.NO_ARGUMENT).named("getenv");
    changes(HiddenState.ENVIRONMENT, "setenv unsetenv putenv clearenv");
    changes(HiddenState.BROKEN_DOWN_TIME, "localtime gmtime");
    changes(HiddenState.TIME_TEXT, "asctime ctime");
    changes(HiddenState.DATE, "getdate");
    changes(HiddenState.TOKENS, "strtok");
    changes(HiddenState.RANDOM_48, "drand48 lrand48 mrand48 srand48 seed48 lcong48");
    changes(HiddenState.OPTIONS, "getopt __posix_getopt getopt_long getopt_long_only");
    changes(HiddenState.HASH_TABLE, "hcreate hsearch hdestroy");
    changes(HiddenState.ECVT_DIGITS, "ecvt");
    changes(HiddenState.FCVT_DIGITS, "fcvt");
    changes(HiddenState.BASE_64_DIGITS, "l64a");
    changes(HiddenState.GAMMA_SIGN, "lgamma lgammaf lgammal");
    changes(HiddenState.PASSWORD_HASH, "crypt");
    changes(HiddenState.LOGIN_NAME, "getlogin");
    changes(HiddenState.TERMINAL_NAME, "ttyname");
    changes(HiddenState.PSEUDO_TERMINAL_NAME, "ptsname");
    changesUnless(ArgumentSource.FIRST, HiddenState.CONTROLLING_TERMINAL, "ctermid");
    changesUnless(ArgumentSource.FIRST, HiddenState.TEMPORARY_NAME, "tmpnam");
  }

  private void addDatabases() {
    changes(HiddenState.USER_BY_NAME, "getpwnam");
    changes(HiddenState.USER_BY_ID, "getpwuid");
    changes(HiddenState.USER_LIST, "getpwent setpwent endpwent");
    changes(HiddenState.GROUP_BY_NAME, "getgrnam");
    changes(HiddenState.GROUP_BY_ID, "getgrgid");
    changes(HiddenState.GROUP_LIST, "getgrent setgrent endgrent");
    changes(HiddenState.HOST_BY_NAME, "gethostbyname");
    changes(HiddenState.HOST_BY_ADDRESS, "gethostbyaddr");
    changes(HiddenState.HOST_LIST, "gethostent sethostent endhostent");
    changes(HiddenState.NETWORK_BY_NAME, "getnetbyname");
    changes(HiddenState.NETWORK_BY_ADDRESS, "getnetbyaddr");
    changes(HiddenState.NETWORK_LIST, "getnetent setnetent endnetent");
    changes(HiddenState.PROTOCOL_BY_NAME, "getprotobyname");
    changes(HiddenState.PROTOCOL_BY_NUMBER, "getprotobynumber");
    changes(HiddenState.PROTOCOL_LIST, "getprotoent setprotoent endprotoent");
    changes(HiddenState.SERVICE_BY_NAME, "getservbyname");
    changes(HiddenState.SERVICE_BY_PORT, "getservbyport");
    changes(HiddenState.SERVICE_LIST, "getservent setservent endservent");
    changes(
        HiddenState.LOGIN_RECORDS, "getutxent getutxid getutxline pututxline setutxent endutxent");
  }

  private void addLocale() {
    changes(HiddenState.LOCALE_CONVENTIONS, "localeconv");
    changes(HiddenState.MBLEN_SHIFT, "mblen");
    changes(HiddenState.MBTOWC_SHIFT, "mbtowc");
    changes(HiddenState.WCTOMB_SHIFT, "wctomb");
    changesUnless(ArgumentSource.SECOND_IS_NULL, HiddenState.LOCALE, "setlocale");
    changesUnless(ArgumentSource.THIRD, HiddenState.MBRLEN_SHIFT, "mbrlen");
    changesUnless(ArgumentSource.FOURTH, HiddenState.MBRTOWC_SHIFT, "mbrtowc");
    changesUnless(ArgumentSource.THIRD, HiddenState.WCRTOMB_SHIFT, "wcrtomb");
    changesUnless(ArgumentSource.FOURTH, HiddenState.MBSRTOWCS_SHIFT, "mbsrtowcs");
    changesUnless(ArgumentSource.FOURTH, HiddenState.WCSRTOMBS_SHIFT, "wcsrtombs");
    changesUnless(ArgumentSource.FIFTH, HiddenState.MBSNRTOWCS_SHIFT, "mbsnrtowcs");
    changesUnless(ArgumentSource.FIFTH, HiddenState.WCSNRTOMBS_SHIFT, "wcsnrtombs");
  }

  private void changes(HiddenState state, String names) {
    changesUnless(ArgumentSource.NO_ARGUMENT, state, names);
  }

  /** The argument is nonzero when the caller brings state of its own, or only asks. */
  private void changesUnless(ArgumentSource given, HiddenState state, String names) {
    add(Hook.CHANGES_STATE, state, given).named("", names);
  }

  private HookedFunction add(Hook hook, HiddenState state, ArgumentSource given) {
    HookedFunction function =
        new HookedFunction(hook, HookScope.SCOPE_C_LIBRARY)
            .withConstant(state.code())
            .taking(ArgumentSource.CONSTANT_OF_HOOK, given)
            .returning(state.resultBytes() > 0 ? ResultRule.POINTER : ResultRule.NO_RESULT);
    functions.add(function);
    return function;
  }
}
