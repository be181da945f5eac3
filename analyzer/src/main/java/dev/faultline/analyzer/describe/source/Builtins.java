package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.source.Expression.Kind;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names of the atomic operations that a compiler may turn into a plain load or store. */
final class Builtins {
  /** In C++ the names of stdatomic.h are functions, which have positions of their own. */
  private static final Pattern C11_PREFIX = Pattern.compile("atomic_");

  private static final Pattern PREFIX = Pattern.compile("__(c11_)?atomic_|__sync_|g_atomic_");
  private static final Pattern STANDARD =
      Pattern.compile("atomic_(load|store|exchange|fetch_\\w+|compare_exchange_\\w+|flag_\\w+)");
  private static final Pattern SUFFIX = Pattern.compile("_(n|explicit|\\d+)$");

  private static final Map<String, Kind> OPERATIONS =
      Map.ofEntries(
          Map.entry("load", Kind.LOAD),
          Map.entry("int_get", Kind.LOAD),
          Map.entry("pointer_get", Kind.LOAD),
          Map.entry("store", Kind.STORE),
          Map.entry("init", Kind.STORE),
          Map.entry("clear", Kind.STORE),
          Map.entry("flag_clear", Kind.STORE),
          Map.entry("lock_release", Kind.STORE),
          Map.entry("int_set", Kind.STORE),
          Map.entry("pointer_set", Kind.STORE),
          Map.entry("exchange", Kind.EXCHANGE),
          Map.entry("fetch_add", Kind.UPDATE),
          Map.entry("fetch_or", Kind.UPDATE),
          Map.entry("add_fetch", Kind.UPDATE),
          Map.entry("or_fetch", Kind.UPDATE),
          Map.entry("fetch_and_add", Kind.UPDATE),
          Map.entry("fetch_and_or", Kind.UPDATE),
          Map.entry("add_and_fetch", Kind.UPDATE),
          Map.entry("or_and_fetch", Kind.UPDATE));

  // What a rule makes of a macro. They take the object itself, and name no order.
  static final String DECLARED_LOAD = "__declared_load";
  static final String DECLARED_STORE = "__declared_store";

  private static final Map<String, Kind> DECLARED =
      Map.of(DECLARED_LOAD, Kind.LOAD, DECLARED_STORE, Kind.STORE);

  private Builtins() {}

  /** Whether the name, or one that is pasted together from it, can be an atomic operation. */
  static boolean mayName(String name) {
    return isIntrinsic(name) || name.startsWith("atomic_");
  }

  /** Whether stdatomic.h has an operation of this name, without an order. */
  static boolean isStandard(String name) {
    return STANDARD.matcher(name).matches();
  }

  static boolean isIntrinsic(String name) {
    return isDeclared(name)
        || ((name.startsWith("__") || name.startsWith("g_")) && PREFIX.matcher(name).lookingAt());
  }

  static boolean isDeclared(String name) {
    return DECLARED.containsKey(name);
  }

  static @Nullable Kind kindOf(String name, boolean inC) {
    if (isDeclared(name) || !(inC ? mayName(name) : isIntrinsic(name))) {
      return DECLARED.get(name);
    }
    String operation = (isIntrinsic(name) ? PREFIX : C11_PREFIX).matcher(name).replaceFirst("");
    return OPERATIONS.get(SUFFIX.matcher(operation).replaceFirst(""));
  }
}
