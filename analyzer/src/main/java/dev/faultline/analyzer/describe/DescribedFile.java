package dev.faultline.analyzer.describe;

import dev.faultline.analyzer.describe.atomics.AtomicAccesses;
import dev.faultline.analyzer.describe.atomics.RuntimeAtomics;
import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.ElfFile.Definition;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.analyzer.describe.binary.Names;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Variables;
import dev.faultline.analyzer.describe.owners.Owners;
import dev.faultline.analyzer.describe.source.Expressions;
import dev.faultline.analyzer.describe.source.SourceFiles;
import dev.faultline.analyzer.describe.waits.Callees;
import dev.faultline.analyzer.describe.waits.SpinLoops;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.FileFacts.Symbol;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.Decoded;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Puts together everything that is known about one ELF file. */
final class DescribedFile {
  private final ElfFile elf;
  private final Code code;
  private final Owners owners;
  private final PlaceTable places;
  private final AtomicAccesses atomicAccesses;
  private final RuntimeAtomics runtimeAtomics;
  private final SpinLoops spinLoops;
  private final FileFacts facts;

  DescribedFile(ElfFile elf, SourceFiles sources, boolean readDebugInfo) {
    this.elf = elf;
    code = new Code(elf);
    List<Definition> definitions = elf.variables();
    Variables variables = new Variables(definitions);
    owners = Owners.of(elf, code, definitions);
    boolean runtime = owners.whole() != Owner.PROGRAM;
    boolean system = runtime || SystemFiles.isLibrary(elf);
    places = new PlaceTable(elf, address -> system || owners.at(address) != Owner.PROGRAM);
    atomicAccesses = new AtomicAccesses(code, places, variables, new Expressions(elf, sources));
    runtimeAtomics = new RuntimeAtomics(elf, code);
    spinLoops = new SpinLoops(code, places, new Callees(elf, code, places));
    // A runtime's DWARF is large and compressed, and its lines would not help the user.
    List<Symbol> atomics = readDebugInfo && !runtime ? elf.loadDebugInfo() : null;
    facts =
        new FileFacts(
            elf.buildId(),
            system,
            elf.hasSymbolTable(),
            atomics != null,
            owners.storage(elf.sections()),
            variables.all(),
            variables.atomics(atomics == null ? List.of() : atomics));
  }

  FileFacts facts() {
    return facts;
  }

  List<InstructionFacts> describe(long[] addresses) {
    List<Place> found = places.of(addresses);
    List<InstructionFacts> described = new ArrayList<>(addresses.length);
    for (int i = 0; i < addresses.length; i++) {
      Place place = found.get(i);
      Owner owner = fillsRuntimeCache(place) ? Owner.CXX_RUNTIME : owners.at(addresses[i]);
      described.add(
          new InstructionFacts(
              frames(addresses[i], place), owner, hints(addresses[i], place, owner)));
    }
    return described;
  }

  /** libstdc++ inlines this into programs, and it writes to a table of the shared locale. */
  private static boolean fillsRuntimeCache(Place place) {
    return !place.frames().isEmpty()
        && place.frames().get(0).function().equals("std::ctype<char>::narrow");
  }

  private List<Frame> frames(long address, Place place) {
    ElfSection section = elf.sectionAt(address);
    if (section == null || !section.isPlt()) {
      return place.frames();
    }
    String target = Names.ofFunction(code.importOfStub(address));
    return List.of(
        new Frame(target.isEmpty() ? section.name() : target.concat("@plt"), "", 0, 0, true));
  }

  private Set<Hint> hints(long address, Place place, Owner owner) {
    if (code.isFence(address)) {
      return Set.of(Hint.FENCE);
    }
    // The synchronisation of libc and the loader is known from their entry points.
    Decoded access = owner == Owner.LIBC || owner == Owner.LOADER ? null : code.at(address);
    if (access == null || !place.isSharedAccess(access)) {
      return Set.of();
    }
    Hint atomic = access.isLocked() ? null : atomicAccesses.hint(access, place);
    boolean spins = spinLoops.isSpinRead(access, place, atomic != null);
    if (owner == Owner.THREADING
        && !access.isLocked()
        && (spins || runtimeAtomics.includes(access, place))) {
      atomic = Hint.ATOMIC_RUNTIME;
    }
    if (spins) {
      return atomic == null ? Set.of(Hint.SPIN_READ) : Set.of(atomic, Hint.SPIN_READ);
    }
    return atomic == null ? Set.of() : Set.of(atomic);
  }
}
