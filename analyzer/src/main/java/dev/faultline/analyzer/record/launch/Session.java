package dev.faultline.analyzer.record.launch;

import dev.faultline.analyzer.record.schedule.ControlFile;
import dev.faultline.analyzer.record.schedule.Directions;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A private folder that holds the hook table, Valgrind's log, and rings until they are mapped. */
public final class Session implements AutoCloseable {
  static final String CONTROL = "control";

  private static final long ROOM_FOR_RINGS = 256 << 20;
  private static final int MAX_LOG_BYTES = 1 << 16;

  private final ScratchFolder scratch;
  private final Path folder;

  public Session(String hookTable) throws IOException {
    File memory = new File("/dev/shm");
    boolean roomy = memory.canWrite() && memory.getUsableSpace() >= ROOM_FOR_RINGS;
    File parent = roomy ? memory : new File(System.getProperty("java.io.tmpdir"));
    scratch = new ScratchFolder(parent.toPath());
    folder = scratch.path();
    try {
      Files.writeString(file("hooks"), hookTable);
      Files.createFile(file("log"));
    } catch (IOException failure) {
      scratch.close();
      throw failure;
    }
  }

  /** Makes the file through which a run is controlled. */
  public ControlFile control(Directions directions) throws IOException {
    ControlFile control = new ControlFile(file(CONTROL));
    control.write(directions);
    return control;
  }

  /** The start of the names of the pipes through which gdb talks to the run. */
  public Path gdbPrefix() {
    return file("gdb");
  }

  Path folder() {
    return folder;
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** The rings that have not been opened, oldest first. */
  public List<Path> newRings() {
    List<Path> rings = new ArrayList<>();
    for (String name : ScratchFolder.namesIn(folder)) {
      if (name.endsWith(".ring")) {
        rings.add(file(name));
      }
    }
    rings.sort(null);
    return rings;
  }

  /** Processes that start from now on are not recorded. */
  public void refuseNewRings() {
    file("hooks").toFile().delete();
  }

  /** What Valgrind had to say, without the process id that it puts before each line. */
  public List<String> log() {
    try (var in = Files.newInputStream(file("log"))) {
      return new String(in.readNBytes(MAX_LOG_BYTES), StandardCharsets.UTF_8)
          .lines()
          .map(line -> line.replaceFirst("^(==|--)\\d+(==|--)", "").strip())
          .filter(line -> !line.isEmpty())
          .toList();
    } catch (IOException noLog) {
      return List.of();
    }
  }

  @Override
  public void close() {
    refuseNewRings();
    scratch.close();
  }
}
