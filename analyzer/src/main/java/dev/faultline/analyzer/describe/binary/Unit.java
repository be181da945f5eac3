package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A compilation unit. A name that it also uses for something that is not atomic is left out.
 *
 * @param incomplete whether it was split, and its other part is missing
 * @param producer the compiler, in its own words
 * @param folders those that hold its sources and headers
 * @param sources the files that its code comes from
 * @param atomicMembers the names of members of {@code _Atomic} type
 * @param atomicPointers the names of arrays of {@code _Atomic} objects, and of pointers to them
 */
public record Unit(
    long index,
    boolean inC,
    String source,
    boolean incomplete,
    String producer,
    List<String> folders,
    List<Source> sources,
    Set<String> atomicMembers,
    Set<String> atomicPointers) {

  /** A file, under the path that the compiler gave it. */
  public record Source(String path, long index) {}

  static Unit of(long index, List<Row> rows) {
    List<String> folders = new ArrayList<>();
    List<Source> sources = new ArrayList<>();
    Set<String> members = new HashSet<>();
    Set<String> pointers = new HashSet<>();
    Set<String> plain = new HashSet<>();
    for (Row row : rows.subList(1, rows.size())) {
      switch (row.tag()) {
        case "folder" -> folders.add(PlaceTable.tidy(row.text(1)));
        case "source" -> sources.add(new Source(PlaceTable.tidy(row.text(1)), row.number(2)));
        case "member" -> members.add(row.text(1));
        case "pointer" -> pointers.add(row.text(1));
        default -> plain.add(row.text(1));
      }
    }
    members.removeAll(plain);
    pointers.removeAll(plain);
    Row unit = rows.get(0);
    return new Unit(
        index,
        unit.flag(1),
        PlaceTable.tidy(unit.text(2)),
        unit.flag(3),
        unit.text(4),
        folders,
        sources,
        members,
        pointers);
  }
}
