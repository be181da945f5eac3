package dev.faultline.analyzer.describe.members;

import dev.faultline.analyzer.describe.binary.DebugInfo;
import dev.faultline.analyzer.describe.binary.DebugInfo.Global;
import dev.faultline.analyzer.describe.binary.DebugInfo.Local;
import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.Type;
import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Operand;
import dev.faultline.trace.x86.Registers;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Traces one operand's address back through moves, sums and loads, to the variables that it was
 * computed from. There may be several, such as a pointer and an inlined callee's copy of it.
 */
final class AddressSearch {
  /** Smaller constants are offsets, and not the addresses of a program that is not relocatable. */
  private static final long LOWEST_STATIC_ADDRESS = 0x20_0000;

  private final DebugInfo debug;
  private final Routine routine;
  private final Place place;
  private int stepsLeft = 300;

  AddressSearch(DebugInfo debug, Routine routine, Place place) {
    this.debug = debug;
    this.routine = routine;
    this.place = place;
  }

  /** What the operand of the instruction at {@code pc} may address, the outermost name first. */
  List<Address> of(Operand.Memory memory, long pc) {
    boolean indexed = memory.index() != Registers.NONE;
    if (memory.threadLocal()) {
      return List.of();
    } else if (memory.isOnStack(place.framePointer())) {
      return shifted(inFrame(memory, pc), 0, indexed);
    } else if (memory.isAbsolute()) {
      return global(memory.displacement());
    }
    List<Address> found = shifted(constant(memory.displacement()), 0, true);
    if (found.isEmpty()) {
      found = shifted(inRegister(memory.base(), pc), memory.displacement(), indexed);
    }
    if (found.isEmpty() && memory.scale() == 1) {
      found = shifted(inRegister(memory.index(), pc), memory.displacement(), true);
    }
    return found;
  }

  private List<Address> constant(long value) {
    return value < LOWEST_STATIC_ADDRESS ? List.of() : global(value);
  }

  private List<Address> global(long address) {
    Global global = debug.globalAt(address);
    return global == null
        ? List.of()
        : List.of(
            Address.ofVariable(
                global.name(), debug.type(global.type()), address - global.address()));
  }

  /** The frame is taken to lie where it does at the access, as it hardly moves after a prologue. */
  private List<Address> inFrame(Operand.Memory memory, long pc) {
    List<Local> locals = routine.locals(memory.base(), pc);
    if (memory.base() == place.frameRegister()) {
      locals.addAll(routine.locals(DebugInfo.CALL_FRAME, pc));
    }
    List<Address> found = new ArrayList<>();
    for (Local local : locals) {
      long start = local.offset() + (local.register() == memory.base() ? 0 : place.frameOffset());
      long offset = memory.displacement() - start;
      if (local.inMemory() && offset >= 0 && offset < debug.type(local.type()).size()) {
        found.add(Address.ofVariable(local.name(), debug.type(local.type()), offset));
      }
    }
    return found;
  }

  /** What a register points to just before the instruction at {@code start}. */
  private List<Address> inRegister(int register, long start) {
    List<Address> found = new ArrayList<>();
    for (long pc = start; register != Registers.NONE && stepsLeft-- > 0; ) {
      for (Local local : routine.locals(register, pc)) {
        Address address = addressIn(local);
        if (address != null && !found.contains(address)) {
          found.add(address);
        }
      }
      Decoded before = isWellNamed(found) ? null : routine.before(pc);
      if (before == null) {
        break;
      } else if (changes(before, register)) {
        found.addAll(0, computedBy(before, register));
        break;
      }
      pc = before.pc();
    }
    return found;
  }

  private @Nullable Address addressIn(Local local) {
    Type type = debug.type(local.type());
    Address variable = Address.ofVariable(local.name(), type, 0);
    Address address = local.inMemory() ? variable : variable.followed(debug);
    return address == null ? null : address.plus(-local.offset(), false);
  }

  private static boolean isWellNamed(List<Address> found) {
    for (Address address : found) {
      if (!address.isPoorlyNamed()) {
        return true;
      }
    }
    return false;
  }

  private static boolean changes(Decoded instruction, int register) {
    long written = instruction.isCall() ? Registers.CALLER_SAVED : instruction.implicitWrites();
    int position = instruction.operands().indexOf(new Operand.Register(register));
    boolean swaps =
        instruction.mnemonic().endsWith("xchg") || instruction.mnemonic().endsWith("xadd");
    return (written >> register & 1) != 0
        || (position == 0 && instruction.writesFirstOperand())
        || (position > 0 && swaps && !instruction.mnemonic().contains("cmp"));
  }

  private List<Address> computedBy(Decoded instruction, int register) {
    List<Operand> operands = instruction.operands();
    if (operands.size() != 2 || !operands.get(0).equals(new Operand.Register(register))) {
      return List.of();
    }
    Operand source = operands.get(1);
    long pc = instruction.pc();
    if (instruction.is("lea") && source instanceof Operand.Memory memory) {
      return of(memory, pc);
    } else if (instruction.is("mov") || instruction.is("movabs")) {
      return valueOf(source, pc);
    } else if (instruction.is("add")) {
      List<Address> added = shifted(valueOf(source, pc), 0, true);
      if (!added.isEmpty()) {
        return added;
      }
      return source instanceof Operand.Immediate bytes
          ? shifted(inRegister(register, pc), bytes.value(), false)
          : shifted(inRegister(register, pc), 0, true);
    } else if (instruction.is("sub") && source instanceof Operand.Immediate bytes) {
      return shifted(inRegister(register, pc), -bytes.value(), false);
    }
    return List.of();
  }

  private List<Address> valueOf(Operand operand, long pc) {
    if (operand instanceof Operand.Register register) {
      return inRegister(register.number(), pc);
    } else if (operand instanceof Operand.Immediate immediate) {
      return constant(immediate.value());
    }
    Operand.Memory memory = (Operand.Memory) operand;
    List<Address> found = new ArrayList<>();
    for (Address pointer : memory.size() == Long.BYTES ? of(memory, pc) : List.<Address>of()) {
      Address target = pointer.followed(debug);
      if (target != null) {
        found.add(target);
      }
    }
    if (!isWellNamed(found) && memory.isOnStack(place.framePointer())) {
      found.addAll(0, spilled(memory, pc));
    }
    return found;
  }

  /** What was last stored in a slot of the frame. */
  private List<Address> spilled(Operand.Memory slot, long pc) {
    for (Decoded before = routine.before(pc);
        before != null && stepsLeft-- > 0;
        before = routine.before(before.pc())) {
      if (before.stores() && slot.equals(before.memory())) {
        return before.is("mov") ? valueOf(before.operands().get(1), before.pc()) : List.of();
      }
    }
    return List.of();
  }

  private static List<Address> shifted(List<Address> addresses, long bytes, boolean andMore) {
    List<Address> moved = new ArrayList<>(addresses.size());
    for (Address address : addresses) {
      moved.add(address.plus(bytes, andMore));
    }
    return moved;
  }
}
