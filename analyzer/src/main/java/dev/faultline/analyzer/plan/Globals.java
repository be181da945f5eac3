package dev.faultline.analyzer.plan;

import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.Owner;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A process's static storage, at the addresses where it was loaded. */
public final class Globals {
  private final List<FileFacts.Storage> storage = new ArrayList<>();
  private final List<FileFacts.Symbol> variables = new ArrayList<>();
  private final List<FileFacts.Symbol> atomics = new ArrayList<>();
  private final RangeMap<Owner> owners = new RangeMap<>();
  private final RangeMap<MappedFile> files = new RangeMap<>();
  private final RangeMap<FileFacts.Symbol> symbols = new RangeMap<>();

  /** Takes in further files. */
  void add(List<MappedFile> added) {
    int known = variables.size();
    for (MappedFile file : added) {
      for (FileFacts.Storage data : file.facts().data()) {
        long start = data.address() + file.bias();
        storage.add(new FileFacts.Storage(start, data.size(), data.owner()));
        owners.put(start, start + data.size(), data.owner());
        files.put(start, start + data.size(), file);
      }
      file.facts().variables().forEach(symbol -> variables.add(loaded(symbol, file)));
      file.facts().atomics().forEach(symbol -> atomics.add(loaded(symbol, file)));
    }
    variables
        .subList(known, variables.size())
        .forEach(v -> symbols.put(v.address(), v.address() + v.size(), v));
  }

  /** Whether accesses to this owner's data are its own business. */
  public static boolean isPrivate(Owner owner) {
    return owner != Owner.PROGRAM && owner != Owner.THREADING;
  }

  public List<FileFacts.Storage> storage() {
    return storage;
  }

  public List<FileFacts.Symbol> variables() {
    return variables;
  }

  /** The stretches that have an atomic type. */
  public List<FileFacts.Symbol> atomics() {
    return atomics;
  }

  public FileFacts.@Nullable Symbol variableAt(long address) {
    return symbols.get(address);
  }

  /** The file whose writable static storage holds the address. */
  public @Nullable MappedFile fileAt(long address) {
    return files.get(address);
  }

  /** Whether the address is static storage of a system library, however that was linked. */
  public boolean isSystemData(long address) {
    MappedFile file = files.get(address);
    return file != null && (file.facts().system() || owners.get(address) != Owner.PROGRAM);
  }

  /** Whether it is an atomic of the C or C++ runtime's own, such as a guard of a static. */
  public boolean isRuntimeAtomic(FileFacts.Symbol symbol) {
    return isRuntimeData(symbol.address()) && atomics.contains(symbol);
  }

  boolean isRuntimeData(long address) {
    Owner owner = owners.get(address);
    return owner != null && isPrivate(owner);
  }

  private static FileFacts.Symbol loaded(FileFacts.Symbol symbol, MappedFile file) {
    return new FileFacts.Symbol(symbol.name(), symbol.address() + file.bias(), symbol.size());
  }
}
