package dev.faultline.trace.codec;

import com.github.luben.zstd.util.Native;
import java.util.Optional;

/** zstd's native code, which must be unpacked into the temporary folder before it can be loaded. */
public final class ZstdLibrary {
  private ZstdLibrary() {}

  /** Why it does not load, and the cure. Only the first thread to need it hears the real cause. */
  public static Optional<String> failure() {
    try {
      Native.load();
      return Optional.empty();
    } catch (LinkageError failure) {
      return Optional.of(
          ("cannot load the zstd library from %s (%s); it needs 2 MB there, a limit on file size"
                  + " (ulimit -f) that allows it, and a folder that is not mounted noexec. TMPDIR"
                  + " names another")
              .formatted(
                  System.getProperty("java.io.tmpdir"),
                  String.valueOf(failure.getMessage()).lines().findFirst().orElse("")));
    }
  }
}
