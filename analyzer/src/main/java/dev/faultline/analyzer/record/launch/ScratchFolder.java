package dev.faultline.analyzer.record.launch;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A private folder that lasts as long as its process. SIGKILL leaves it behind, so each new one
 * clears those whose process is gone. A lock on a file in it tells which they are: a process id
 * would mean nothing in another container, or on another host.
 */
public final class ScratchFolder implements AutoCloseable {
  private static final String PREFIX = "faultline-";

  /** The recorder knows this name too. */
  private static final String LOCK = "in-use";

  /** A process loses its lock on a file when it closes any channel to it. */
  private static final Set<String> OWN_NAMES = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel lock;

  public ScratchFolder(Path parent) throws IOException {
    path = create(parent.toAbsolutePath());
    Path draft = path.resolve(LOCK + ".new");
    lock = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    if (tryLock(lock)) {
      Files.move(draft, path.resolve(LOCK));
    }
    for (String name : namesIn(parent)) {
      if (name.startsWith(PREFIX) && !OWN_NAMES.contains(name)) {
        removeIfAbandoned(parent.resolve(name));
      }
    }
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    try (lock) {
      remove(path);
    } catch (IOException nothingWasWritten) {
      return;
    }
    OWN_NAMES.remove(String.valueOf(path.getFileName()));
  }

  static String[] namesIn(Path folder) {
    String[] names = folder.toFile().list();
    return names == null ? new String[0] : names;
  }

  /** Files.createTempDirectory would first spend 30 ms seeding a secure random source. */
  private static Path create(Path parent) throws IOException {
    var ownerOnly =
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));
    while (true) {
      String name = PREFIX + System.nanoTime();
      try {
        if (OWN_NAMES.add(name)) {
          return Files.createDirectory(parent.resolve(name), ownerOnly);
        }
      } catch (FileAlreadyExistsException taken) {
        OWN_NAMES.remove(name);
      }
    }
  }

  /** False also on a file system without locks, where no folder is ever taken for abandoned. */
  private static boolean tryLock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (IOException noLocks) {
      return false;
    }
  }

  private void removeIfAbandoned(Path other) {
    try {
      if (!Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)
          || !Files.isRegularFile(other.resolve(LOCK), LinkOption.NOFOLLOW_LINKS)
          || !Files.getOwner(other, LinkOption.NOFOLLOW_LINKS).equals(Files.getOwner(path))) {
        return;
      }
      try (FileChannel theirs = FileChannel.open(other.resolve(LOCK), StandardOpenOption.WRITE)) {
        if (tryLock(theirs)) {
          remove(other);
        }
      }
    } catch (IOException | OverlappingFileLockException anotherIsRemovingIt) {
      return;
    }
  }

  /** The lock goes last, so that a removal that is cut short is taken up again. */
  private static void remove(Path doomed) {
    if (Files.isDirectory(doomed, LinkOption.NOFOLLOW_LINKS)) {
      for (String name : namesIn(doomed)) {
        if (!name.equals(LOCK)) {
          remove(doomed.resolve(name));
        }
      }
      new File(doomed.toFile(), LOCK).delete();
    }
    doomed.toFile().delete();
  }
}
