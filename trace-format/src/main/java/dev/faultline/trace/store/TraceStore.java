package dev.faultline.trace.store;

import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Opens, checks and removes recorded traces. A trace is a folder that holds a Chronicle queue. */
public final class TraceStore {
  public static final int FORMAT_VERSION = 3;

  public static final String COARSE_ORDER_CAVEAT =
      "The threads were recorded in a coarse order, so those that share a lock or an atomic replay"
          + " one after another. hb's verdicts hold, but false sharing, traffic, timing and the"
          + " other schemes' verdicts may be those of a serial run. For those, record again"
          + " without --coarse-order.";

  /** How the caveat of a run with a deadlock begins. */
  public static final String DEADLOCK_CAVEAT = "The recorder saw a deadlock in ";

  /** How the caveat of a run that was ended from outside begins. */
  public static final String STOPPED_CAVEAT = "The program did not finish: it was stopped by ";

  static final String SIGNATURE = "Faultline trace";
  static final String QUEUE_FILE = "19700101F.cq4";
  private static final List<String> FILES = List.of(QUEUE_FILE, "metadata.cq4t");

  private TraceStore() {}

  /** Opens a trace, which may be incomplete. Nothing in its folder is ever changed. */
  public static Trace open(Path folder) {
    return openStored(folder);
  }

  /** Reads all of a trace. One that cannot even be opened raises {@link TraceException}. */
  public static Verification verify(Path folder) {
    try (StoredTrace trace = openStored(folder)) {
      return Verifier.verify(trace);
    }
  }

  /** Whether a folder holds a trace's files, sound or not, and nothing else. */
  public static boolean isTrace(Path folder) {
    try (Stream<Path> listing = Files.list(folder)) {
      List<Path> files = listing.limit(FILES.size() + 1).toList();
      return files.contains(folder.resolve(QUEUE_FILE))
          && files.stream().allMatch(TraceStore::isTraceFile);
    } catch (IOException notAFolder) {
      return false;
    }
  }

  /**
   * Leaves an empty folder for a new trace.
   *
   * @param replace whether a trace that is already there may be deleted; nothing else ever is
   */
  public static void prepare(Path folder, boolean replace) {
    try {
      if (isTrace(folder)) {
        if (!replace) {
          throw new TraceException(
              folder + " already holds a trace; name another, or give --force to replace it");
        }
        deleteFiles(folder);
      } else if (Files.exists(folder, LinkOption.NOFOLLOW_LINKS) && !isEmptyFolder(folder)) {
        throw new TraceException(
            folder + " exists and is not a Faultline trace, so it is left alone; name another");
      }
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      if (!Files.isWritable(folder)) {
        throw new AccessDeniedException(folder.toString());
      }
    } catch (IOException e) {
      throw new TraceException(
          "cannot write the trace " + folder + ": " + reason(e) + "; name another place", e);
    }
  }

  /** Removes a trace's own files, and its folder if that leaves it empty. */
  public static void delete(Path folder) {
    try {
      deleteFiles(folder);
      if (isEmptyFolder(folder) && !Files.isSymbolicLink(folder)) {
        Files.delete(folder);
      }
    } catch (IOException e) {
      throw new TraceException("cannot remove the trace " + folder + ": " + reason(e), e);
    }
  }

  private static StoredTrace openStored(Path folder) {
    Path path = folder.resolve(QUEUE_FILE);
    if (!Files.exists(folder)) {
      throw new TraceException(folder + " does not exist; 'faultline record' makes a trace");
    }
    if (Files.isDirectory(folder) && !Files.isExecutable(folder)) {
      throw new TraceException("cannot read " + folder + ": permission denied");
    }
    if (!Files.isRegularFile(path)) {
      throw new TraceException(
          folder + " is not a Faultline trace; name the folder that 'faultline record' made");
    }
    try {
      QueueFile file = new QueueFile(path);
      try {
        return new StoredTrace(folder, file);
      } catch (TraceException e) {
        file.close();
        throw e;
      }
    } catch (IOException e) {
      throw new TraceException("cannot read " + folder + ": " + reason(e), e);
    }
  }

  private static boolean isTraceFile(Path file) {
    return FILES.contains(file.getFileName().toString()) && Files.isRegularFile(file);
  }

  private static boolean isEmptyFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return false;
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.findAny().isEmpty();
    }
  }

  private static void deleteFiles(Path folder) throws IOException {
    for (String name : FILES) {
      Files.deleteIfExists(folder.resolve(name));
    }
  }

  /** Why a file could not be used, as a phrase. */
  public static String reason(IOException e) {
    String reason =
        e instanceof AccessDeniedException ? "permission denied" : String.valueOf(e.getMessage());
    return reason.contains("File too large")
        ? "a file would be larger than ulimit -f or the file system allows"
        : reason;
  }

  /**
   * Whether a trace's caveat is that of a window. Traces of every release have it in these words.
   */
  public static boolean isWindowCaveat(String text) {
    return text.matches(
        "Only (accesses|about [\\d,]+ instructions).* were recorded.*|The first [\\d,]+ instructions.* were not recorded\\.");
  }
}
