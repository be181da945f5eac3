package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A compilation unit. A name that it also uses for something that is not atomic is left out.
 *
 * @param folders those that hold its sources and headers
 * @param atomicMembers the names of members of {@code _Atomic} type
 * @param atomicPointers the names of arrays of {@code _Atomic} objects, and of pointers to them
 */
public record Unit(
    boolean inC,
    String source,
    List<String> folders,
    Set<String> atomicMembers,
    Set<String> atomicPointers) {

  public static Unit read(ElfFile elf, long index) {
    List<Row> rows = elf.ask("unit", Long.toHexString(index));
    List<String> folders = new ArrayList<>();
    Set<String> members = new HashSet<>();
    Set<String> pointers = new HashSet<>();
    Set<String> plain = new HashSet<>();
    for (Row row : rows.subList(1, rows.size())) {
      switch (row.tag()) {
        case "folder" -> folders.add(PlaceTable.tidy(row.text(1)));
        case "member" -> members.add(row.text(1));
        case "pointer" -> pointers.add(row.text(1));
        default -> plain.add(row.text(1));
      }
    }
    members.removeAll(plain);
    pointers.removeAll(plain);
    Row unit = rows.get(0);
    return new Unit(unit.flag(1), PlaceTable.tidy(unit.text(2)), folders, members, pointers);
  }
}
