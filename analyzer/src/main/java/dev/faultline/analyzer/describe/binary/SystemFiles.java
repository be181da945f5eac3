package dev.faultline.analyzer.describe.binary;

import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Owner;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Tells the system's libraries and headers from the user's, by name. */
public final class SystemFiles {
  private static final Pattern LIBC =
      Pattern.compile(
          "lib(c|m|mvec|pthread|dl|rt|util|anl|resolv|nsl|BrokenLocale|c_malloc_debug|gcc_s|unwind"
              + "|nss_(files|dns|compat|hesiod))(-[\\d.]+)?\\.so.*");
  private static final Pattern LOADER =
      Pattern.compile("(ld-linux|ld-\\d|ld\\.so|linux-vdso|vgpreload_).*");
  private static final Pattern CXX_RUNTIME =
      Pattern.compile("lib(stdc\\+\\+|c\\+\\+|c\\+\\+abi|supc\\+\\+)\\.so.*");
  private static final Pattern THREADING =
      Pattern.compile("lib(gomp|omp|omp5|iomp5|atomic|tbb|tbb_debug)(-\\w+)?\\.so.*");
  private static final Pattern LIBRARY_FOLDER = Pattern.compile("(/usr)?/lib(64)?/.*");
  private static final Pattern INSTALLED = Pattern.compile("(/usr)?/(s?bin|lib(64|exec)?)/");
  private static final Pattern HEADER =
      Pattern.compile(
          "^/usr/include/|/include/c\\+\\+/|/lib(64)?/(gcc|clang)/.*/include(-fixed)?/");

  private SystemFiles() {}

  public static Owner ownerOfLibrary(String fileName) {
    if (LIBC.matcher(fileName).matches()) {
      return Owner.LIBC;
    } else if (LOADER.matcher(fileName).matches()) {
      return Owner.LOADER;
    } else if (CXX_RUNTIME.matcher(fileName).matches()) {
      return Owner.CXX_RUNTIME;
    }
    return THREADING.matcher(fileName).matches() ? Owner.THREADING : Owner.PROGRAM;
  }

  public static Owner ownerOf(ElfFile elf) {
    Path path = elf.path();
    if (elf.isExecutable()) {
      return Owner.PROGRAM;
    } else if (isLibrary(elf) && path.toString().contains("/gconv/")) {
      return Owner.LIBC;
    }
    return ownerOfLibrary(elf.soname().isEmpty() ? path.toFile().getName() : elf.soname());
  }

  public static boolean isLibrary(ElfFile elf) {
    return !elf.isExecutable()
        && LIBRARY_FOLDER.matcher(elf.path().normalize().toString()).matches();
  }

  /** Whether a program or library came with the distribution. */
  public static boolean isInstalled(String path) {
    return INSTALLED.matcher(path).lookingAt();
  }

  /** The innermost file that is no installed header, or empty. */
  public static String ownFileOf(List<Frame> frames) {
    for (Frame frame : frames) {
      if (!frame.system() || !isHeader(frame.file())) {
        return frame.file();
      }
    }
    return "";
  }

  public static boolean isHeader(String path) {
    return HEADER.matcher(path).find();
  }
}
