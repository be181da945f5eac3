package dev.faultline.analyzer.describe;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.ElfFile.Definition;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.analyzer.describe.binary.Names;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import dev.faultline.analyzer.describe.binary.Variables;
import dev.faultline.analyzer.describe.owners.Owners;
import dev.faultline.analyzer.describe.source.BuiltSources;
import dev.faultline.analyzer.describe.source.SourceFiles;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.Disassembler;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Puts together everything that is known about one ELF file. */
final class DescribedFile {
  private final ElfFile elf;
  private final Code code;
  private final Owners owners;
  private final DebugInfo debug;
  private final BuiltSources sources;
  private final PlaceTable places;
  private final InstructionDescriber instructions;
  private final FileFacts facts;

  DescribedFile(ElfFile elf, SourceFiles files, SourceSearch search, boolean readDebugInfo) {
    this.elf = elf;
    code = new Code(elf);
    List<Definition> definitions = elf.variables();
    Variables variables = new Variables(definitions);
    owners = Owners.of(elf, code, definitions);
    boolean runtime = owners.whole() != Owner.PROGRAM;
    boolean system = runtime || SystemFiles.isLibrary(elf);
    // A runtime's DWARF is large and compressed, and its lines would not help the user.
    debug = new DebugInfo(elf, readDebugInfo && !runtime);
    sources = new BuiltSources(files, search, debug, elf.path().toFile());
    places =
        new PlaceTable(
            elf, address -> system || owners.at(address) != Owner.PROGRAM, sources::locate);
    instructions = new InstructionDescriber(elf, code, debug, places, variables, sources);
    facts =
        new FileFacts(
            elf.buildId(),
            system,
            elf.hasSymbolTable(),
            debug.describesCode(),
            owners.storage(elf.sections()),
            variables.all(),
            variables.atomics(debug.atomics()),
            threadLocals(elf));
  }

  private static FileFacts.ThreadLocals threadLocals(ElfFile elf) {
    return elf.threadLocalBytes() <= 0
        ? FileFacts.ThreadLocals.NONE
        : new FileFacts.ThreadLocals(
            elf.threadLocalBytes(),
            elf.threadLocalAlignment(),
            new Variables(elf.threadLocals()).all());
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
      ElfSection section = elf.sectionAt(addresses[i]);
      described.add(
          section != null && section.isPlt()
              ? new InstructionFacts(List.of(stub(addresses[i], section)), owner, Set.of())
              : instructions.describe(
                  addresses[i], place, owner, owner == Owner.PROGRAM ? gapAt(place) : Gap.NONE));
    }
    return described;
  }

  private Gap gapAt(Place place) {
    if (Disassembler.failure().isPresent()) {
      return Gap.NO_DECODER;
    } else if (elf.lacksDebugFile()) {
      return Gap.NO_DEBUG_FILE;
    } else if (debug.lacksSupplement()) {
      return Gap.NO_SUPPLEMENTARY_FILE;
    } else if (place.unit() < 0) {
      return elf.hasDwarf() && !debug.isWhole() ? Gap.UNREADABLE_DEBUG_INFO : Gap.NONE;
    } else if (debug.unit(place.unit()).incomplete()) {
      return Gap.NO_SPLIT_DEBUG_INFO;
    } else if (debug.unit(place.unit()).sources().isEmpty()) {
      return Gap.UNREADABLE_DEBUG_INFO;
    }
    return sources.gapOf(SystemFiles.ownFileOf(place.frames()));
  }

  /** libstdc++ inlines this into programs, and it writes to a table of the shared locale. */
  private static boolean fillsRuntimeCache(Place place) {
    return !place.frames().isEmpty()
        && place.frames().get(0).function().equals("std::ctype<char>::narrow");
  }

  private Frame stub(long address, ElfSection section) {
    String target = Names.ofFunction(code.importOfStub(address));
    return new Frame(target.isEmpty() ? section.name() : target.concat("@plt"), "", 0, 0, true);
  }
}
