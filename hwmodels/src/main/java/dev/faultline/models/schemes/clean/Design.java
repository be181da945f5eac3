package dev.faultline.models.schemes.clean;

import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MachineSettings;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.stream.Stream;

/** The design point that the settings choose. */
record Design(
    CoreDesign core,
    int clockBits,
    int threadBits,
    Layout layout,
    int syncLatency,
    int atomicLatency,
    boolean checksOwnStack) {

  /** How epochs lie in memory: the three designs of Figure 11. */
  enum Layout {
    /** An epoch for each four bytes, until a line needs more (section 5.3). */
    COMPACT,
    /** Costs what 8-bit epochs would, if they could exist. Verdicts still use full epochs. */
    ONE_BYTE,
    FOUR_BYTES
  }

  static final int EPOCH_BITS = Integer.SIZE;

  /** What is left when the highest bit tells whether the line is expanded. */
  static final int COMPACT_EPOCH_BITS = EPOCH_BITS - 1;

  static final int MAX_THREAD_BITS = 20;

  /** Four expanded epoch lines each cover at least one word. */
  private static final int MIN_LINE_BYTES = 16;

  static final Setting<Integer> CLOCK_BITS =
      Setting.integer("clean.clock-bits", 23, 3, 30, "Bits of an epoch that hold the clock");
  static final Setting<Integer> THREAD_BITS =
      Setting.integer(
          "clean.thread-bits", 8, 1, MAX_THREAD_BITS, "Bits of an epoch that hold the thread id");
  private static final Setting<Layout> LAYOUT =
      Setting.choice("clean.layout", Layout.COMPACT, "How epochs lie in memory (Figure 11)");
  private static final Setting<Integer> SYNC_LATENCY =
      Setting.integer(
          "clean.sync-latency", 100, 0, 100_000, "Cycles added to each synchronising pthread call");
  private static final Setting<Integer> ATOMIC_LATENCY =
      Setting.integer(
          "clean.atomic-latency",
          0,
          0,
          100_000,
          "Cycles added to an atomic access, or any other synchronisation outside pthreads");
  private static final Setting<Boolean> CHECK_OWN_STACK =
      Setting.flag(
          "clean.check-own-stack", true, "Check a thread's accesses to its own stack, at no cost");
  private static final MachineSettings MACHINE = new MachineSettings("clean", Machine.CLEAN);

  static List<Setting<?>> settings() {
    List<Setting<?>> own =
        List.of(CLOCK_BITS, THREAD_BITS, LAYOUT, SYNC_LATENCY, ATOMIC_LATENCY, CHECK_OWN_STACK);
    return Stream.concat(own.stream(), MACHINE.all().stream()).toList();
  }

  static Design of(Settings settings) {
    int clockBits = settings.get(CLOCK_BITS);
    int threadBits = settings.get(THREAD_BITS);
    if (clockBits + threadBits > EPOCH_BITS) {
      throw new SettingException(
          (CLOCK_BITS.key() + " (" + clockBits + ") and " + THREAD_BITS.key() + " (" + threadBits)
              + (") must fit in the "
                  + EPOCH_BITS
                  + " bits of an epoch: lower one of them, as with")
              + (" --set " + THREAD_BITS.key() + "=" + (EPOCH_BITS - clockBits)));
    }
    Machine machine = MACHINE.machine(settings);
    if (machine.lineBytes() < MIN_LINE_BYTES) {
      throw new SettingException(
          "clean.line-bytes must be at least " + MIN_LINE_BYTES + ", to hold four epochs");
    }
    return new Design(
        CommonMachine.coresOn(machine, settings),
        clockBits,
        threadBits,
        settings.get(LAYOUT),
        settings.get(SYNC_LATENCY),
        settings.get(ATOMIC_LATENCY),
        settings.get(CHECK_OWN_STACK));
  }

  Machine machine() {
    return core.machine();
  }

  /** Whether the compact layout finds no bit in an epoch for the state of its line. */
  boolean lacksStateBit() {
    return layout == Layout.COMPACT && clockBits + threadBits > COMPACT_EPOCH_BITS;
  }

  int threadIdOf(int epoch) {
    return epoch >>> clockBits;
  }

  int clockOf(int epoch) {
    return epoch & maxClock();
  }

  int epoch(int threadId, int clock) {
    return threadId << clockBits | clock;
  }

  int maxClock() {
    return (1 << clockBits) - 1;
  }
}
