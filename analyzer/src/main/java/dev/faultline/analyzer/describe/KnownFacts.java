package dev.faultline.analyzer.describe;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.codec.ByteSource;
import dev.faultline.trace.codec.MalformedException;
import dev.faultline.trace.codec.TableDecoder;
import dev.faultline.trace.codec.TableEncoder;
import dev.faultline.trace.codec.Tables;
import dev.faultline.trace.x86.Disassembler;
import dev.faultline.trace.x86.NativeFolder;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What has been worked out about one file, for all processes of a run. An installed library's facts
 * also go to the user's cache folder. If that is missing, damaged or read-only, it only costs time.
 */
final class KnownFacts {
  private static final Duration KEPT_UNCHANGED = Duration.ofDays(90);
  private static final int MAX_BYTES = 1 << 26;

  @Nullable FileFacts file;

  private final LongObjectHashMap<InstructionFacts> instructions = new LongObjectHashMap<>();

  private @Nullable Path stored;
  private String key = "";
  private int storedInstructions;

  /** The folder that the XDG Base Directory Specification gives, or null. */
  static @Nullable Path usersFolder() {
    String cache = Objects.requireNonNullElse(System.getenv("XDG_CACHE_HOME"), "");
    String home = Objects.requireNonNullElse(System.getenv("HOME"), "");
    String folder = cache.startsWith("/") ? cache : home + "/.cache";
    try {
      return cache.startsWith("/") || home.startsWith("/")
          ? Path.of(folder, "faultline", "libraries")
          : null;
    } catch (InvalidPathException notInThisLocale) {
      return null;
    }
  }

  /**
   * Reads the stored facts, unless they could depend on sources or on a fault of this run.
   *
   * @param version tells this file from another one in its place
   */
  void load(Path folder, ElfFile elf, String version) {
    if (elf.buildId().isEmpty()
        || !SystemFiles.isLibrary(elf)
        || (elf.hasDwarf() && SystemFiles.ownerOf(elf) == Owner.PROGRAM)
        || Disassembler.failure().isPresent()) {
      return;
    }
    stored = folder.resolve(elf.buildId());
    key =
        String.join(
            " ",
            ownBuild(),
            elf.path().toString(),
            version,
            "" + elf.hasSymbolTable() + elf.hasDwarf() + elf.lacksDebugFile());
    if (!stored.toFile().isFile()) {
      return;
    }
    try (InputStream in = new FileInputStream(stored.toFile())) {
      byte[] bytes = in.readNBytes(MAX_BYTES);
      int end = bytes.length - Integer.BYTES;
      if (end > 0 && ByteBuffer.wrap(bytes).getInt(end) == checksum(bytes, end)) {
        Tables tables = new Tables();
        TableDecoder.decode(new ByteSource(bytes, 0, end), tables);
        file = tables.files().get(0).facts();
        tables.instructions().forEach(known -> instructions.put(known.pc(), known.facts()));
        storedInstructions = instructions.size();
      }
    } catch (IOException | MalformedException unusable) {
      file = null;
    }
  }

  /** The facts at some addresses. The describer is asked for those that are not known yet. */
  List<InstructionFacts> instructionsAt(
      long[] addresses, Function<long[], List<InstructionFacts>> describer) {
    LongArrayList unknown = new LongArrayList();
    for (long address : addresses) {
      if (!instructions.containsKey(address)) {
        unknown.add(address);
      }
    }
    List<InstructionFacts> described =
        unknown.isEmpty() ? List.of() : describer.apply(unknown.toArray());
    for (int i = 0; i < described.size(); i++) {
      instructions.put(unknown.get(i), described.get(i));
    }
    List<InstructionFacts> facts = new ArrayList<>(addresses.length);
    for (long address : addresses) {
      facts.add(instructions.get(address));
    }
    return facts;
  }

  /** Stores what is new. Runs that do so together each leave a whole file. */
  void save() {
    if (stored == null || file == null || instructions.size() == storedInstructions) {
      return;
    }
    Tables tables = new Tables();
    tables.files().add(new MappedFile("", 0, false, file));
    long[] addresses = instructions.keys().toArray();
    Arrays.sort(addresses);
    for (long address : addresses) {
      tables.instructions().add(new Instruction(address, 0, "", instructions.get(address)));
    }
    byte[] encoded = TableEncoder.encode(tables);
    ByteBuffer bytes =
        ByteBuffer.allocate(encoded.length + Integer.BYTES)
            .put(encoded)
            .putInt(checksum(encoded, encoded.length));
    Path draft = stored.resolveSibling(stored.getFileName() + "." + System.nanoTime());
    try {
      dropOldFiles(Files.createDirectories(stored.resolveSibling("")));
      Files.write(draft, bytes.array(), StandardOpenOption.CREATE_NEW);
      Files.move(draft, stored, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException readOnlyOrFull) {
      draft.toFile().delete();
    }
  }

  /** It covers the key, so the facts of another version count as damaged. */
  private int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(key.getBytes(StandardCharsets.UTF_8));
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  /** Another build of Faultline may see more in the same file. */
  private static String ownBuild() {
    File code = NativeFolder.codeOf(KnownFacts.class).toFile();
    return code + " " + code.length() + " " + code.lastModified();
  }

  private static void dropOldFiles(Path folder) {
    long oldest = System.currentTimeMillis() - KEPT_UNCHANGED.toMillis();
    for (File other : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      if (other.lastModified() < oldest) {
        other.delete();
      }
    }
  }
}
