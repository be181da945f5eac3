package dev.faultline.analyzer.config;

import dev.faultline.models.SchemeType;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.SettingException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Loads the schemes of a jar, and tells when a failure came from one. */
public final class Plugins {
  private static final String SERVICES = "META-INF/services/" + SchemeType.class.getName();

  /** Starts the name of a plug-in's class loader, which each of its stack frames carries. */
  private static final String LOADER = "the plug-in ";

  private Plugins() {}

  /** If a plug-in's code was running when this was thrown, a message that names it and the line. */
  public static Optional<String> blame(Throwable failure) {
    return Arrays.stream(failure.getStackTrace())
        .filter(frame -> String.valueOf(frame.getClassLoaderName()).startsWith(LOADER))
        .findFirst()
        .map(
            frame ->
                "%s failed in %s.%s (%s:%d): %s; FAULTLINE_DEBUG=1 shows the whole stack"
                    .formatted(
                        frame.getClassLoaderName(),
                        frame.getClassName(),
                        frame.getMethodName(),
                        frame.getFileName(),
                        frame.getLineNumber(),
                        failure));
  }

  /** The real path of a jar that can be read. */
  static Path locate(Path jar) {
    try {
      Path real = jar.toRealPath();
      if (!Files.isRegularFile(real)) {
        throw new ZipException();
      }
      new ZipFile(real.toFile()).close();
      return real;
    } catch (IOException failure) {
      String reason =
          failure instanceof ZipException
              ? "it is not a jar; 'jar cf' packs classes into one"
              : SmallFiles.reason(failure);
      throw new UnreadableFileException("cannot read the plug-in " + jar + ": " + reason, failure);
    }
  }

  /** Each jar has a class loader of its own, which lives as long as its schemes. */
  static List<SchemeType> load(Path jar) {
    List<SchemeType> types = new ArrayList<>();
    try {
      URL[] path = {jar.toUri().toURL()};
      ClassLoader loader =
          new URLClassLoader(LOADER + jar, path, SchemeType.class.getClassLoader());
      for (SchemeType type : ServiceLoader.load(SchemeType.class, loader)) {
        if (loader.equals(type.getClass().getClassLoader())) {
          checkDescribed(type);
          types.add(type);
        }
      }
    } catch (IOException | ServiceConfigurationError | LinkageError | RuntimeException failure) {
      Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
      throw new SettingException(
          blame(cause).orElse("cannot load " + LOADER + jar + ": " + explain(cause)));
    }
    if (types.isEmpty()) {
      throw new SettingException(
          LOADER + jar + " provides no scheme; name its class in the jar's file " + SERVICES);
    }
    return types;
  }

  private static void checkDescribed(SchemeType type) {
    SchemeInfo info = type.info();
    if (info == null
        || Stream.of(
                info.id(),
                info.title(),
                info.paper(),
                info.raisesOn(),
                info.limits(),
                type.settings())
            .anyMatch(Objects::isNull)) {
      throw new IllegalArgumentException(
          type.getClass().getName() + " gives null for its info, a part of it, or its settings");
    }
  }

  private static String explain(Throwable cause) {
    if (cause instanceof UnsupportedClassVersionError) {
      return "it needs a newer Java; compile it with --release " + Runtime.version().feature();
    }
    if (cause instanceof ClassNotFoundException) {
      return "it lacks the class " + cause.getMessage() + "; pack that into the jar";
    }
    if (cause instanceof NoSuchMethodException) {
      return "it needs the public constructor " + cause.getMessage();
    }
    return String.valueOf(cause.getMessage());
  }
}
