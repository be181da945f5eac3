package dev.faultline.analyzer.describe;

import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.SymbolReader;
import dev.faultline.analyzer.describe.source.SourceFiles;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.rules.DeclaredFunction;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.NativeFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says what ELF files, their debug information and their sources know about code and data.
 *
 * <p>Any thread may call it. It never fails: what cannot be read is described as unknown, and a
 * file whose debug information crashes the reader is described from its symbols alone.
 */
public final class Symbolizer implements AutoCloseable {
  /** How much of a file is read. Each failure moves the file one step down. */
  private enum Trust {
    DEBUG_INFO,
    SYMBOLS,
    NOTHING
  }

  private static final class Entry {
    final String version;
    Trust trust = Trust.DEBUG_INFO;
    @Nullable ElfFile elf;
    @Nullable DescribedFile binary;
    @Nullable KnownFacts known;

    Entry(String version) {
      this.version = version;
    }

    void close() {
      elf = null;
      binary = null;
    }
  }

  private static final InstructionFacts UNREAD =
      new InstructionFacts(
          List.of(), Owner.PROGRAM, Set.of(), MemoryOrder.UNKNOWN, "", Gap.UNREADABLE_DEBUG_INFO);

  private final SymbolReader reader;
  private final SourceFiles sources;
  private final SourceSearch search;
  private final @Nullable Path cache;
  private final MissingEvidence missing = new MissingEvidence();
  private final Map<Path, Entry> entries = new HashMap<>();

  Symbolizer(
      Path libexec,
      Path debugRoot,
      SourceSearch search,
      List<DeclaredFunction> macros,
      @Nullable Path cache) {
    sources =
        new SourceFiles(
            Stream.concat(Rules.ofLibraries().declaredFunctions().stream(), macros.stream())
                .toList());
    this.cache = cache;
    this.search = search;
    reader = new SymbolReader(libexec.resolve("faultline-symbolizer"), debugRoot);
  }

  public static Symbolizer start(SourceSearch search) {
    return start(search, List.of());
  }

  /**
   * The user's own macros may change what a library's code means, so with those it has no cache.
   */
  public static Symbolizer start(SourceSearch search, List<DeclaredFunction> declared) {
    List<DeclaredFunction> macros = declared.stream().filter(one -> one.role().isMacro()).toList();
    return new Symbolizer(
        NativeFolder.path(),
        Path.of("/usr/lib/debug"),
        search,
        macros,
        macros.isEmpty() ? KnownFacts.usersFolder() : null);
  }

  public synchronized FileFacts describeFile(Path file) {
    return ask(
        file,
        (known, binary) -> {
          known.file = known.file == null ? binary.get().facts() : known.file;
          return known.file;
        },
        FileFacts.UNKNOWN);
  }

  /** Describes the instruction at each of the file's own addresses, in the order given. */
  public synchronized List<InstructionFacts> describe(Path file, long[] addressesInFile) {
    List<InstructionFacts> described =
        ask(
            file,
            (known, binary) ->
                known.instructionsAt(addressesInFile, fresh -> binary.get().describe(fresh)),
            Collections.nCopies(addressesInFile.length, UNREAD));
    missing.add(file, described);
    return described;
  }

  /** What was missing for the instructions described so far, and the cures, in whole sentences. */
  public synchronized List<String> missingEvidence() {
    return missing.sentences();
  }

  @Override
  public synchronized void close() {
    reader.stop();
    for (Entry entry : entries.values()) {
      if (entry.known != null) {
        entry.known.save();
      }
    }
    entries.clear();
  }

  private <T> T ask(
      Path file, BiFunction<KnownFacts, Supplier<DescribedFile>, T> question, T unknown) {
    Entry entry = entry(file);
    while (entry != null && entry.trust != Trust.NOTHING) {
      try {
        if (entry.known == null) {
          entry.known = new KnownFacts();
          if (cache != null && entry.trust == Trust.DEBUG_INFO) {
            entry.known.load(cache, open(file, entry), entry.version);
          }
        }
        return question.apply(entry.known, () -> described(file, entry));
      } catch (UncheckedIOException helperDied) {
        reader.stop();
        entries.values().forEach(Entry::close);
      } catch (RuntimeException | InternalError | StackOverflowError unreadable) {
        // InternalError is how a mapped file that was truncated shows itself.
        entry.close();
      }
      entry.known = null;
      entry.trust = entry.trust == Trust.DEBUG_INFO ? Trust.SYMBOLS : Trust.NOTHING;
    }
    return unknown;
  }

  private ElfFile open(Path file, Entry entry) {
    entry.elf = entry.elf == null ? ElfFile.open(reader, file) : entry.elf;
    return Objects.requireNonNull(entry.elf, "it is no ELF file");
  }

  private DescribedFile described(Path file, Entry entry) {
    if (entry.binary == null) {
      entry.binary =
          new DescribedFile(open(file, entry), sources, search, entry.trust == Trust.DEBUG_INFO);
    }
    return entry.binary;
  }

  /** A file that was rebuilt is read afresh. One that was deleted stays as it was last seen. */
  private @Nullable Entry entry(Path file) {
    Entry known = entries.get(file);
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      String version = now.fileKey() + " " + now.size() + " " + now.lastModifiedTime().toMillis();
      if (now.isRegularFile() && (known == null || !known.version.equals(version))) {
        known = new Entry(version);
        entries.put(file, known);
      }
      return known;
    } catch (IOException deleted) {
      return known;
    }
  }
}
