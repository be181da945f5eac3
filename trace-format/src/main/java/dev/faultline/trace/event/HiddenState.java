package dev.faultline.trace.event;

import dev.faultline.trace.TraceException;
import org.jspecify.annotations.Nullable;

/**
 * State that functions of the C library keep between calls, with no lock. A trace stores the place
 * in this list, so a new one goes last.
 */
public enum HiddenState {
  ENVIRONMENT("the environment", 0),
  BROKEN_DOWN_TIME("the result of localtime and gmtime", 56),
  TIME_TEXT("the result of asctime and ctime", 26),
  TOKENS("the state of strtok", 0),
  RANDOM_48("the state of drand48", 0),
  USER_BY_NAME("the result of getpwnam", 48),
  USER_BY_ID("the result of getpwuid", 48),
  USER_LIST("the state of getpwent", 0),
  GROUP_BY_NAME("the result of getgrnam", 32),
  GROUP_BY_ID("the result of getgrgid", 32),
  GROUP_LIST("the state of getgrent", 0),
  HOST_BY_NAME("the result of gethostbyname", 32),
  HOST_BY_ADDRESS("the result of gethostbyaddr", 32),
  HOST_LIST("the state of gethostent", 0),
  NETWORK_BY_NAME("the result of getnetbyname", 24),
  NETWORK_BY_ADDRESS("the result of getnetbyaddr", 24),
  NETWORK_LIST("the state of getnetent", 0),
  PROTOCOL_BY_NAME("the result of getprotobyname", 20),
  PROTOCOL_BY_NUMBER("the result of getprotobynumber", 20),
  PROTOCOL_LIST("the state of getprotoent", 0),
  SERVICE_BY_NAME("the result of getservbyname", 32),
  SERVICE_BY_PORT("the result of getservbyport", 32),
  SERVICE_LIST("the state of getservent", 0),
  LOGIN_RECORDS("the state of getutxent", 0),
  LOGIN_NAME("the result of getlogin", 1),
  TERMINAL_NAME("the result of ttyname", 1),
  PSEUDO_TERMINAL_NAME("the result of ptsname", 1),
  CONTROLLING_TERMINAL("the result of ctermid", 1),
  TEMPORARY_NAME("the result of tmpnam", 1),
  DATE("the result of getdate", 56),
  OPTIONS("the state of getopt", 0),
  HASH_TABLE("the table of hsearch", 0),
  ECVT_DIGITS("the result of ecvt", 1),
  FCVT_DIGITS("the result of fcvt", 1),
  BASE_64_DIGITS("the result of l64a", 0),
  PASSWORD_HASH("the result of crypt", 1),
  GAMMA_SIGN("signgam, which lgamma sets", 0),
  LOCALE("the locale", 0),
  LOCALE_CONVENTIONS("the result of localeconv", 0),
  MBLEN_SHIFT("the state of mblen", 0),
  MBTOWC_SHIFT("the state of mbtowc", 0),
  WCTOMB_SHIFT("the state of wctomb", 0),
  MBRLEN_SHIFT("the state of mbrlen", 0),
  MBRTOWC_SHIFT("the state of mbrtowc", 0),
  WCRTOMB_SHIFT("the state of wcrtomb", 0),
  MBSRTOWCS_SHIFT("the state of mbsrtowcs", 0),
  WCSRTOMBS_SHIFT("the state of wcsrtombs", 0),
  MBSNRTOWCS_SHIFT("the state of mbsnrtowcs", 0),
  WCSNRTOMBS_SHIFT("the state of wcsnrtombs", 0);

  /** Linux never maps the last page of user space, so its bytes can stand for the states. */
  private static final long FIRST_ADDRESS = 0x7fff_ffff_f000L;

  private static final HiddenState[] ALL = values();

  private final String description;
  private final int resultBytes;

  HiddenState(String description, int resultBytes) {
    this.description = description;
    this.resultBytes = resultBytes;
  }

  public String description() {
    return description;
  }

  /** How much of the static buffer that a call returns it has surely written. */
  public int resultBytes() {
    return resultBytes;
  }

  @SuppressWarnings("EnumOrdinal")
  public int code() {
    return ordinal();
  }

  /** The byte that stands for it in a replay. */
  public long address() {
    return FIRST_ADDRESS + code();
  }

  public static @Nullable HiddenState at(long address) {
    long code = address - FIRST_ADDRESS;
    return code >= 0 && code < ALL.length ? ALL[(int) code] : null;
  }

  public static HiddenState ofCode(long code) {
    if (code < 0 || code >= ALL.length) {
      throw new TraceException(
          "the trace names unknown state of the C library (" + code + "); record it again");
    }
    return ALL[(int) code];
  }
}
