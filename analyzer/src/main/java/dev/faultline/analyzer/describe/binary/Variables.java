package dev.faultline.analyzer.describe.binary;

import dev.faultline.analyzer.describe.binary.ElfFile.Definition;
import dev.faultline.trace.code.FileFacts.Symbol;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A file's static variables, with one name for each address. */
public final class Variables {
  private final NavigableMap<Long, Symbol> byAddress = new TreeMap<>();
  private final List<Symbol> guards = new ArrayList<>();

  public Variables(List<Definition> definitions) {
    for (Definition definition : definitions) {
      Symbol symbol =
          new Symbol(
              Names.ofVariable(definition.demangled()), definition.address(), definition.size());
      byAddress.merge(symbol.address(), symbol, Variables::morePublic);
      if (definition.name().startsWith("_ZGV")) {
        guards.add(symbol);
      }
    }
  }

  private static Symbol morePublic(Symbol first, Symbol second) {
    return first.name().startsWith("_") && !second.name().startsWith("_") ? second : first;
  }

  public List<Symbol> all() {
    return List.copyOf(byAddress.values());
  }

  public @Nullable Symbol at(long address) {
    Map.Entry<Long, Symbol> entry = byAddress.floorEntry(address);
    return entry != null && address - entry.getKey() < entry.getValue().size()
        ? entry.getValue()
        : null;
  }

  /**
   * The atomic bytes that DWARF shows, under the names of their symbols, and the guards of C++
   * statics, which the ABI makes atomic.
   */
  public List<Symbol> atomics(List<Symbol> typed) {
    NavigableMap<Long, Symbol> atomics = new TreeMap<>();
    for (Symbol piece : typed) {
      Symbol variable = at(piece.address());
      if (variable != null) {
        atomics.put(piece.address(), new Symbol(variable.name(), piece.address(), piece.size()));
      }
    }
    guards.forEach(guard -> atomics.put(guard.address(), guard));
    return List.copyOf(atomics.values());
  }
}
