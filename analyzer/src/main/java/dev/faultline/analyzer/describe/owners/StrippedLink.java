package dev.faultline.analyzer.describe.owners;

import dev.faultline.analyzer.describe.binary.Code;
import dev.faultline.analyzer.describe.binary.ElfFile;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.Decoded;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds libc in a static executable without symbols.
 *
 * <p>libc is linked last, and its first object is the one that the entry point calls. Its data
 * starts at the lowest address, in each section, that its code refers to. Other runtimes cannot be
 * told from the program.
 *
 * <p>None of libc's calls can be recognised, so its code counts as a threading runtime: it is not
 * checked, and its atomic instructions order threads.
 */
final class StrippedLink {
  private static final int MAX_ENTRY_INSTRUCTIONS = 20;
  private static final int REX_W = 0x48;
  private static final int RIP_RELATIVE = 0x05;

  private StrippedLink() {}

  static void assign(ElfFile elf, Code code, Owners owners) {
    long libc = firstCallee(code, elf.entry());
    ElfSection section = elf.sectionAt(libc);
    if (section == null || libc <= elf.entry()) {
      return;
    }
    owners.assign(libc, section.end(), Owner.THREADING);
    Map<ElfSection, Long> lowest = new HashMap<>();
    for (Code.Text text : code.texts()) {
      if (text.address() == section.address()) {
        findReferences(elf, text, (int) (libc - text.address()), lowest);
      }
    }
    lowest.forEach((data, start) -> owners.assign(start, data.end(), Owner.LIBC));
  }

  private static long firstCallee(Code code, long entry) {
    Decoded instruction = code.at(entry);
    for (int i = 0; instruction != null && i < MAX_ENTRY_INSTRUCTIONS; i++) {
      if (instruction.isCall()) {
        return instruction.target().orElse(0);
      }
      instruction = code.at(instruction.next());
    }
    return 0;
  }

  /** Looks for the bytes of a 64-bit rip-relative mov or lea, as decoding all of libc is slow. */
  private static void findReferences(
      ElfFile elf, Code.Text text, int from, Map<ElfSection, Long> lowest) {
    ByteBuffer bytes = text.bytes();
    int length = 3 + Integer.BYTES;
    for (int at = from; at + length <= bytes.limit(); at++) {
      int opcode = bytes.get(at + 1) & 0xff;
      if ((bytes.get(at) & 0xfb) == REX_W
          && (opcode == 0x89 || opcode == 0x8b || opcode == 0x8d)
          && (bytes.get(at + 2) & 0xc7) == RIP_RELATIVE) {
        long target = text.address() + at + length + bytes.getInt(at + 3);
        ElfSection data = elf.sectionAt(target);
        if (data != null && (data.name().equals(".data") || data.name().equals(".bss"))) {
          lowest.merge(data, target, Math::min);
        }
      }
    }
  }
}
