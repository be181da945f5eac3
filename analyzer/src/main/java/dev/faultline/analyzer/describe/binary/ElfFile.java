package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An ELF file that the reader has open. Addresses are the file's own. */
public final class ElfFile {
  public record ElfSection(
      String name, long address, long size, long offset, boolean writable, boolean executable) {
    public static final Comparator<ElfSection> BY_ADDRESS =
        Comparator.comparingLong(ElfSection::address);

    public long end() {
      return address + size;
    }

    public boolean contains(long at) {
      return at >= address && at < end();
    }

    public boolean isPlt() {
      return name.startsWith(".plt") || name.equals(".iplt");
    }
  }

  /**
   * An entry of the symbol table.
   *
   * @param objectFile the source or object file that defines a local symbol, or empty
   */
  public record Definition(
      String name, String demangled, long address, long size, boolean strong, String objectFile) {}

  /** A library's variable that the loader copies into the program. The library may be empty. */
  public record Copy(long address, long size, String name, String library) {}

  private static final int GLOBAL_BINDING = 1;

  private final SymbolReader reader;
  private final Path path;
  private final Row header;
  private final List<ElfSection> sections = new ArrayList<>();
  private final List<Copy> copies = new ArrayList<>();
  private final Map<Long, String> imports = new HashMap<>();

  private ElfFile(SymbolReader reader, Path path, List<Row> rows) {
    this.reader = reader;
    this.path = path;
    this.header = rows.get(0);
    for (Row row : rows.subList(1, rows.size())) {
      switch (row.tag()) {
        case "section" ->
            sections.add(
                new ElfSection(
                    row.text(1),
                    row.number(2),
                    row.number(3),
                    row.number(4),
                    row.text(5).equals("w"),
                    row.text(5).equals("x")));
        case "copy" -> copies.add(new Copy(row.number(1), row.number(2), row.text(3), row.text(4)));
        default -> imports.put(row.number(1), row.text(2));
      }
    }
  }

  /** Null when it is not an x86-64 ELF file. */
  public static @Nullable ElfFile open(SymbolReader reader, Path path) {
    List<Row> rows = reader.ask("open ".concat(path.toString()));
    return rows.isEmpty() ? null : new ElfFile(reader, path, rows);
  }

  public Path path() {
    return path;
  }

  public String buildId() {
    return header.text(2);
  }

  public String soname() {
    return header.text(3);
  }

  boolean isExecutable() {
    return header.flag(4);
  }

  public long entry() {
    return header.number(5);
  }

  public boolean hasSymbolTable() {
    return header.flag(6);
  }

  public boolean isStaticExecutable() {
    return isExecutable() && !header.flag(7);
  }

  /** Whether it names a separate debug file that was not found. */
  public boolean lacksDebugFile() {
    return header.flag(8);
  }

  public boolean hasDwarf() {
    return header.flag(9);
  }

  public List<ElfSection> sections() {
    return sections;
  }

  public @Nullable ElfSection sectionAt(long address) {
    for (ElfSection section : sections) {
      if (section.contains(address)) {
        return section;
      }
    }
    return null;
  }

  public List<Copy> copies() {
    return copies;
  }

  /** The demangled symbol that the loader puts in a slot of the global offset table, or empty. */
  String importAt(long slot) {
    return imports.getOrDefault(slot, "");
  }

  public List<Definition> variables() {
    return definitions("variables");
  }

  /** The size of its thread-local storage. */
  public long threadLocalBytes() {
    return header.number(10);
  }

  public long threadLocalAlignment() {
    return header.number(11);
  }

  public List<Definition> threadLocals() {
    return definitions("thread-locals");
  }

  public List<Definition> functions() {
    return definitions("functions");
  }

  public boolean definesAny(List<String> names) {
    return !ask("defines", String.join(" ", names)).isEmpty();
  }

  List<Row> ask(String verb, CharSequence arguments) {
    return reader.ask(String.join(" ", verb, header.text(1), arguments));
  }

  private List<Definition> definitions(String verb) {
    List<Definition> definitions = new ArrayList<>();
    for (Row row : ask(verb, "")) {
      definitions.add(
          new Definition(
              row.text(1),
              row.text(2),
              row.number(3),
              row.number(4),
              row.number(5) == GLOBAL_BINDING,
              row.text(6)));
    }
    return definitions;
  }
}
