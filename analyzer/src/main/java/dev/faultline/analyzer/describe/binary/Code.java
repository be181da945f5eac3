package dev.faultline.analyzer.describe.binary;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.describe.binary.ElfFile.ElfSection;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Disassembler;
import dev.faultline.trace.x86.Operand;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The machine code of an ELF file. */
public final class Code {
  /** An executable section and its bytes. */
  public record Text(long address, ByteBuffer bytes) {}

  private static final int LOCK_PREFIX = 0xf0;
  private static final int MAX_REMEMBERED = 1 << 15;

  private final ElfFile elf;
  private final List<Text> texts = new ArrayList<>();
  private final LongObjectHashMap<Decoded> decoded = new LongObjectHashMap<>();

  public Code(ElfFile elf) {
    this.elf = elf;
    try (FileChannel channel = FileChannel.open(elf.path())) {
      for (ElfSection section : elf.sections()) {
        long size = Math.min(section.size(), channel.size() - section.offset());
        if (section.executable() && size > 0 && size <= Integer.MAX_VALUE) {
          ByteBuffer bytes = channel.map(FileChannel.MapMode.READ_ONLY, section.offset(), size);
          texts.add(new Text(section.address(), bytes.order(ByteOrder.LITTLE_ENDIAN)));
        }
      }
    } catch (IOException unreadable) {
      texts.clear();
    }
  }

  public List<Text> texts() {
    return texts;
  }

  /** Whether the code at an address starts with the given bytes. */
  public boolean startsWith(long address, int... bytes) {
    for (int i = 0; i < bytes.length; i++) {
      if (byteAt(address + i) != bytes[i]) {
        return false;
      }
    }
    return true;
  }

  /** mfence, sfence, or a locked instruction that leaves the top of the stack as it is. */
  public boolean isFence(long address) {
    if (startsWith(address, 0x0f, 0xae)) {
      return byteAt(address + 2) >= 0xf0;
    }
    Decoded locked = startsWith(address, LOCK_PREFIX) ? at(address) : null;
    Operand.Memory target = locked == null ? null : locked.memory();
    return locked != null
        && target != null
        && target.isOnStack(false)
        && (locked.is("lock or") || locked.is("lock add"))
        && locked.operands().get(1) instanceof Operand.Immediate added
        && added.value() == 0;
  }

  private int byteAt(long address) {
    Text text = textAt(address);
    return text == null ? -1 : text.bytes().get((int) (address - text.address())) & 0xff;
  }

  /** The instruction that starts at an address. */
  public @Nullable Decoded at(long address) {
    Decoded instruction = decoded.get(address);
    Text text = instruction == null ? textAt(address) : null;
    if (text != null) {
      instruction = Disassembler.decode(address, text.bytes(), (int) (address - text.address()));
      if (decoded.size() == MAX_REMEMBERED) {
        decoded.clear();
      }
      decoded.put(address, instruction);
    }
    return instruction;
  }

  /** What runs next when no conditional branch is taken, and calls return. */
  public @Nullable Decoded after(Decoded instruction) {
    if (instruction.fallsThrough()) {
      return at(instruction.next());
    }
    return instruction.target().isPresent() ? at(instruction.target().getAsLong()) : null;
  }

  /** Whether the operand is a constant or a slot of the global offset table. */
  public boolean isUnchanging(Operand.Memory memory) {
    ElfSection section = memory.isAbsolute() ? elf.sectionAt(memory.displacement()) : null;
    return section != null && (!section.writable() || section.name().startsWith(".got"));
  }

  /** The imported function that an instruction calls, directly or through a stub; or empty. */
  public String importCalledBy(Decoded call) {
    Operand.Memory slot = call.memory();
    if (slot != null) {
      return slot.isAbsolute() ? elf.importAt(slot.displacement()) : "";
    }
    return call.target().isPresent() ? importOfStub(call.target().getAsLong()) : "";
  }

  /** The function that the PLT stub at an address jumps to, or empty. */
  public String importOfStub(long address) {
    ElfSection section = elf.sectionAt(address);
    Decoded jump = section != null && section.isPlt() ? at(address) : null;
    if (jump != null && jump.is("endbr64")) {
      jump = at(jump.next());
    }
    return jump != null && jump.isJump() && jump.memory() != null ? importCalledBy(jump) : "";
  }

  private @Nullable Text textAt(long address) {
    for (Text text : texts) {
      if (address >= text.address() && address - text.address() < text.bytes().limit()) {
        return text;
      }
    }
    return null;
  }
}
