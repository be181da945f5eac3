package dev.faultline.trace.x86;

import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;

/** Where Faultline's native programs and its decoder are. */
public final class NativeFolder {
  private static final String IN_CHECKOUT = "tracer-native/target/libexec";

  private NativeFolder() {}

  /** The launcher names it. A program that uses the Java API finds it from where this jar lies. */
  public static Path path() {
    String named = System.getProperty("faultline.libexec");
    if (named != null) {
      return Path.of(named).toAbsolutePath().normalize();
    }
    for (Path folder = codeOf(NativeFolder.class); folder != null; folder = folder.getParent()) {
      if (Files.isRegularFile(folder.resolve("faultline.jar"))
          && Files.isDirectory(folder.resolve("libexec"))) {
        return folder.resolve("libexec");
      } else if (Files.isDirectory(folder.resolve(IN_CHECKOUT))) {
        return folder.resolve(IN_CHECKOUT);
      }
    }
    return Path.of(IN_CHECKOUT).toAbsolutePath();
  }

  /** The jar or the folder that a class comes from. */
  public static Path codeOf(Class<?> type) {
    CodeSource source = type.getProtectionDomain().getCodeSource();
    try {
      return source == null ? Path.of("/") : Path.of(source.getLocation().toURI());
    } catch (URISyntaxException | RuntimeException notAFile) {
      return Path.of("/");
    }
  }
}
