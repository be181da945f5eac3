package dev.faultline.analyzer.describe.owners;

import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.ElfFile.Definition;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.trace.code.Owner;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the runtime libraries that were linked statically into a file with symbols.
 *
 * <p>A linker lays out each section in the order of its inputs: the program's objects, then the
 * runtimes, with libc last. Some symbols show their owner by their name or their object file. Any
 * other belongs to a runtime when it lies between two of those that do.
 */
final class LinkOrder {
  private static final List<String> RUNTIME_FUNCTIONS =
      List.of("__gxx_personality_v0", "GOMP_parallel", "__kmpc_fork_call", "_Unwind_Resume");

  private static final Pattern LIBC =
      Pattern.compile(
          "_(IO|dl|nl|nss|itoa|Unwind|rtld)_|__(libc|pthread|nptl|gconv|malloc|tunable|x86|ieee754"
              + "|nss|printf|exit|stack_chk|register_frame|deregister_frame|progname|environ|curbrk"
              + "|rseq|fork|abort)|__\\w+_(fma4?|sse2|sse41)$");
  private static final Pattern THREADING =
      Pattern.compile("(GOMP|gomp|GOACC|goacc|libat|__atomic|__kmpc?)_");
  private static final Pattern CXX_ABI =
      Pattern.compile(
          "__gxx_personality|__dynamic_cast|__once_proxy|_ZNK?10__cxxabiv1"
              + "|__cxa_(?!atexit|finalize|at_quick_exit|thread_atexit_impl|pure_virtual)");

  /** A program's own instances of the library's templates have such names too, but are weak. */
  private static final Pattern CXX_LIBRARY =
      Pattern.compile("_Z(NK?)?(St(?!4hash|4less|4swap)|S[sdio]|9__gnu_cxx|14__gnu_internal)");

  private static final Pattern SOURCE_FILE = Pattern.compile("\\.(c|cc|cpp|cxx|C|c\\+\\+)$");

  private final ElfFile elf;
  private final List<Definition> functions;
  private final List<Definition> variables;
  private final Map<String, Owner> objectOwners = new HashMap<>();

  LinkOrder(ElfFile elf, List<Definition> variables) {
    this.elf = elf;
    this.functions = elf.functions();
    this.variables = variables;
  }

  static boolean embedsRuntime(ElfFile elf) {
    return elf.isStaticExecutable() || (elf.hasSymbolTable() && elf.definesAny(RUNTIME_FUNCTIONS));
  }

  void assign(Owners owners) {
    for (ElfSection section : elf.sections()) {
      if (section.executable()) {
        assign(section, functions, owners);
      }
    }
    for (Definition function : functions) {
      Owner owner = owners.at(function.address());
      if (function.objectFile().endsWith(".o") && owner != Owner.PROGRAM) {
        // The last of an object's functions decides: its cold parts lie apart, before the rest.
        objectOwners.put(function.objectFile(), owner);
      }
    }
    for (ElfSection section : elf.sections()) {
      if (section.writable()) {
        assign(section, variables, owners);
      }
    }
  }

  private void assign(ElfSection section, List<Definition> all, Owners owners) {
    List<Definition> symbols = new ArrayList<>(all);
    symbols.removeIf(symbol -> !section.contains(symbol.address()));
    symbols.sort(Comparator.comparingLong(Definition::address));
    Owner previous = Owner.PROGRAM;
    long start = section.address();
    long end = start;
    for (Definition symbol : symbols) {
      if (elf.isStaticExecutable() && symbol.name().equals("__libc_start_main")) {
        owners.assign(start, symbol.address(), previous);
        owners.assign(startOfLibc(symbols, symbol), section.end(), Owner.LIBC);
        return;
      }
      Owner owner = evidentOwner(symbol);
      if (owner != null) {
        owners.assign(start, owner == Owner.PROGRAM ? end : symbol.address(), previous);
        previous = owner;
        start = symbol.address();
      }
      // Common symbols of the program come last of all, and have no object file.
      if (owner != null || symbol.name().startsWith("_") || !symbol.objectFile().isEmpty()) {
        end = symbol.address() + symbol.size();
      }
    }
    owners.assign(start, end, previous);
  }

  /** The start-up code refers to it, which makes its object the first that is taken from libc. */
  private static long startOfLibc(List<Definition> symbols, Definition startMain) {
    for (Definition symbol : symbols) {
      if (symbol.name().equals("__libc_start_call_main")) {
        return Math.min(symbol.address(), startMain.address());
      }
    }
    return startMain.address();
  }

  private @Nullable Owner evidentOwner(Definition symbol) {
    String name = symbol.name();
    if (name.equals("main") || name.equals("_start") || name.equals("_dl_relocate_static_pie")) {
      return Owner.PROGRAM;
    } else if (THREADING.matcher(name).lookingAt()) {
      return Owner.THREADING;
    } else if (CXX_ABI.matcher(name).lookingAt()
        || (symbol.strong() && CXX_LIBRARY.matcher(name).lookingAt())) {
      return Owner.CXX_RUNTIME;
    } else if (LIBC.matcher(name).lookingAt()) {
      return Owner.LIBC;
    } else if (SOURCE_FILE.matcher(symbol.objectFile()).find()) {
      // The runtimes' archives are stripped of their source names.
      return symbol.objectFile().equals("crtstuff.c") ? null : Owner.PROGRAM;
    }
    return objectOwners.get(symbol.objectFile());
  }
}
