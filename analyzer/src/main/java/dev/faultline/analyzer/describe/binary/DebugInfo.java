package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.SymbolReader.Row;
import dev.faultline.trace.code.FileFacts.Symbol;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The DWARF of an ELF file: its units, line tables, variables and types. */
public final class DebugInfo {
  /** Stands for the address of the call frame, in place of a register. */
  public static final int CALL_FRAME = -1;

  /** A stretch of code with one source position. It is empty for a statement without code. */
  public record LineRow(long start, long end, int line, int column) {}

  /**
   * Where a variable is in the code from {@code start} up to {@code end}.
   *
   * @param inMemory whether register and offset add up to its address, and not to its value
   */
  public record Local(
      String name, long type, long start, long end, boolean inMemory, int register, long offset) {}

  public record Global(String name, long type, long address) {}

  /**
   * A parameter of a function that is inlined at some instruction.
   *
   * @param frame the function's index among the instruction's frames
   * @param constant its value there, or -1
   */
  public record Parameter(int frame, String name, boolean isMemoryOrder, long constant) {}

  /** DWARF numbers the first eight registers in another order than their encoding. */
  private static final int[] REGISTERS = {0, 2, 1, 3, 6, 7, 5, 4, 8, 9, 10, 11, 12, 13, 14, 15};

  private static final int DWARF_CALL_FRAME = 0xff;

  private final ElfFile elf;
  private final boolean whole;
  private final boolean describesCode;
  private final boolean lacksSupplement;
  private final List<Symbol> atomics = new ArrayList<>();
  private final Map<Long, Unit> units = new HashMap<>();
  private final Map<Long, Type> types = new HashMap<>();
  private final NavigableMap<Long, Global> globals = new TreeMap<>();

  /** Unless it is {@code wanted}, nothing is read, and the file's code lies in no unit. */
  public DebugInfo(ElfFile elf, boolean wanted) {
    this.elf = elf;
    List<Row> rows = wanted ? elf.ask("dwarf", "") : List.of();
    whole = wanted && rows.get(0).flag(1);
    describesCode = wanted && rows.get(0).flag(2);
    lacksSupplement = wanted && rows.get(0).flag(3);
    for (Row row : rows) {
      if (row.tag().equals("atomic")) {
        atomics.add(new Symbol(row.text(1), row.number(2), row.number(3)));
      }
    }
  }

  static int register(long dwarfNumber) {
    if (dwarfNumber == DWARF_CALL_FRAME) {
      return CALL_FRAME;
    }
    return dwarfNumber >= 0 && dwarfNumber < REGISTERS.length
        ? REGISTERS[(int) dwarfNumber]
        : Registers.NONE;
  }

  /** Whether every unit could be read. */
  public boolean isWhole() {
    return whole;
  }

  public boolean describesCode() {
    return describesCode;
  }

  /** Whether dwz has moved a part into a file that was not found. */
  public boolean lacksSupplement() {
    return lacksSupplement;
  }

  /** The static bytes of atomic type. */
  public List<Symbol> atomics() {
    return atomics;
  }

  public Unit unit(long index) {
    return units.computeIfAbsent(index, key -> Unit.of(key, ask("unit", key)));
  }

  /** The rows of a unit's line table that lie in one of its sources. */
  public List<LineRow> rows(Unit unit, Unit.Source source) {
    String request = Long.toHexString(unit.index()) + " " + Long.toHexString(source.index());
    return lineRows(elf.ask("rows", request));
  }

  /** The rows that have no line, as the optimiser may have merged them from several places. */
  public List<LineRow> mergedRows(Unit unit) {
    return lineRows(ask("merged", unit.index()));
  }

  private static List<LineRow> lineRows(List<Row> reply) {
    List<LineRow> rows = new ArrayList<>();
    for (Row row : reply) {
      rows.add(new LineRow(row.number(1), row.number(2), (int) row.number(3), (int) row.number(4)));
    }
    return rows;
  }

  /** Those of the function at an address, with the outer ones first. */
  public List<Local> locals(long address) {
    List<Local> locals = new ArrayList<>();
    for (Row row : ask("locals", address)) {
      locals.add(
          new Local(
              row.text(1),
              row.number(2),
              row.number(3),
              row.number(4),
              row.flag(5),
              register(row.number(6)),
              row.number(7)));
    }
    return locals;
  }

  /** From the innermost frame outwards. */
  public List<Parameter> parameters(long address) {
    List<Parameter> parameters = new ArrayList<>();
    for (Row row : ask("parameters", address)) {
      parameters.add(new Parameter((int) row.number(1), row.text(2), row.flag(3), row.number(4)));
    }
    return parameters;
  }

  public @Nullable Global globalAt(long address) {
    Map.Entry<Long, Global> below = globals.floorEntry(address);
    if (below != null && address - below.getKey() < type(below.getValue().type()).size()) {
      return below.getValue();
    }
    List<Row> rows = ask("global", address);
    if (rows.isEmpty()) {
      return null;
    }
    Global global = new Global(rows.get(0).text(1), rows.get(0).number(2), rows.get(0).number(3));
    globals.put(global.address(), global);
    return global;
  }

  public Type type(long number) {
    return types.computeIfAbsent(number, key -> Type.of(ask("type", key)));
  }

  private List<Row> ask(String verb, long number) {
    return elf.ask(verb, Long.toHexString(number));
  }
}
