package dev.faultline.analyzer.describe.owners;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.ElfFile.Copy;
import dev.faultline.analyzer.describe.binary.ElfFile.Definition;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.trace.code.FileFacts.Storage;
import dev.faultline.trace.code.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The owner of every address of a file. */
public final class Owners {
  /** Each entry holds from its address up to the next entry. */
  private final NavigableMap<Long, Owner> changes = new TreeMap<>();

  private final Owner whole;

  private Owners(Owner whole) {
    this.whole = whole;
  }

  public static Owners of(ElfFile elf, Code code, List<Definition> variables) {
    Owners owners = new Owners(SystemFiles.ownerOf(elf));
    if (owners.whole == Owner.PROGRAM) {
      if (elf.isStaticExecutable() && !elf.hasSymbolTable()) {
        StrippedLink.assign(elf, code, owners);
      } else if (LinkOrder.embedsRuntime(elf)) {
        new LinkOrder(elf, variables).assign(owners);
      }
    }
    for (ElfSection section : elf.sections()) {
      if (section.isPlt() || section.name().startsWith(".got")) {
        owners.assign(section.address(), section.end(), Owner.LOADER);
      } else if (section.name().startsWith("__libc_")) {
        owners.assign(section.address(), section.end(), Owner.LIBC);
      }
    }
    for (Copy copy : elf.copies()) {
      owners.assign(copy.address(), copy.address() + copy.size(), ownerOf(copy));
    }
    return owners;
  }

  /** libc++ does not version its symbols, so nothing names it as their library. */
  private static Owner ownerOf(Copy copy) {
    return copy.name().startsWith("std::")
        ? Owner.CXX_RUNTIME
        : SystemFiles.ownerOfLibrary(copy.library());
  }

  /** The owner of the file itself. */
  public Owner whole() {
    return whole;
  }

  public Owner at(long address) {
    Map.Entry<Long, Owner> entry = changes.floorEntry(address);
    return entry == null ? whole : entry.getValue();
  }

  void assign(long start, long end, Owner owner) {
    if (start < end) {
      Owner after = at(end);
      changes.subMap(start, end).clear();
      if (at(start) != owner) {
        changes.put(start, owner);
      }
      changes.remove(end);
      if (after != owner) {
        changes.put(end, after);
      }
    }
  }

  public List<Storage> storage(List<ElfSection> sections) {
    List<Storage> storage = new ArrayList<>();
    long start = 0;
    for (ElfSection section : sections.stream().sorted(ElfSection.BY_ADDRESS).toList()) {
      start = Math.max(start, section.address());
      while (section.writable() && start < section.end()) {
        Long change = changes.higherKey(start);
        long end = change == null ? section.end() : Math.min(change, section.end());
        storage.add(new Storage(start, end - start, at(start)));
        start = end;
      }
    }
    return storage;
  }
}
