package dev.faultline.models.schemes.drfx;

import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.CoreSettings;
import dev.faultline.models.machine.core.Fencing;
import dev.faultline.models.machine.core.MemoryModel;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.stream.Stream;

/**
 * The chosen DRFx hardware. The defaults are those of the paper's Table 2 and section 3.9.
 *
 * @param bound B, the most accesses between two fences
 * @param threshold T, the size below which a region ignores a soft fence
 * @param idleCycles how long a region stays open without an access
 */
record DrfxDesign(
    CoreDesign core,
    int bound,
    int threshold,
    int idleCycles,
    int regionBuffer,
    int signatureBuffer,
    int signatureBits,
    int signatureGrain,
    boolean signatures,
    boolean coalescing,
    boolean outOfOrderExecution,
    boolean outOfOrderCommit,
    boolean volatileSynchronises) {

  static final Setting<Integer> TSO_STORE_BUFFER =
      Setting.integer(
          "drfx.tso-store-buffer", 64, 1, 1024, "Store buffer entries of the TSO baseline");

  private static final CoreSettings CORE =
      new CoreSettings("drfx", new CoreDesign(Machine.DRFX, MemoryModel.RC, 4, 128, 8, 8192, 0));
  private static final Setting<Integer> BOUND =
      Setting.integer("drfx.region-bound", 512, 1, 8192, "Most accesses between two fences (B)");
  private static final Setting<Integer> THRESHOLD =
      Setting.integer(
          "drfx.coalescing-threshold",
          32,
          1,
          8192,
          "A region with fewer accesses ignores a soft fence (T)");
  private static final Setting<Integer> IDLE_CYCLES =
      Setting.integer(
          "drfx.idle-cycles",
          512,
          1,
          Integer.MAX_VALUE,
          "Cycles without an access that end a region");
  private static final Setting<Integer> REGION_BUFFER =
      Setting.integer("drfx.region-buffer", 544, 1, 65_536, "Accesses in the region buffer");
  private static final Setting<Integer> SIGNATURE_BUFFER =
      Setting.integer("drfx.signature-buffer", 17, 1, 1024, "Regions in flight in a core");
  private static final Setting<Integer> SIGNATURE_BITS =
      Setting.powerOfTwo(
          "drfx.signature-bits", 1024, 4, 16_384, "Bits in a read or a write signature");
  private static final Setting<Integer> SIGNATURE_GRAIN =
      Setting.powerOfTwo(
          "drfx.signature-grain", 64, 1, 4096, "Bytes that a signature takes as one address");
  private static final Setting<Boolean> SIGNATURES =
      Setting.flag("drfx.signatures", true, "Send signatures first, and addresses after a NACK");
  private static final Setting<Boolean> COALESCING =
      Setting.flag("drfx.coalescing", true, "Join small soft-fenced regions");
  private static final Setting<Boolean> OUT_OF_ORDER_EXECUTION =
      Setting.flag(
          "drfx.out-of-order-execution", true, "Execute past a soft fence without waiting");
  private static final Setting<Boolean> OUT_OF_ORDER_COMMIT =
      Setting.flag("drfx.out-of-order-commit", true, "Commit a region before earlier ones");
  private static final Setting<Boolean> VOLATILE =
      Setting.flag("drfx.volatile", false, "Treat each volatile access as synchronisation");

  // The fields of the two buffers, from section 3.9.1.
  private static final int ADDRESS_BITS = 64;
  private static final int OFFSET_SIZE_AND_KIND_BITS = 3 + 3 + 1;
  private static final int VALID_AND_DONE_BITS = 2;
  private static final int INDEXES_AND_COUNTS = 4;

  /** The bytes of one access in an address set that a core sends. */
  static final int SENT_ACCESS_BYTES = (ADDRESS_BITS + OFFSET_SIZE_AND_KIND_BITS + 7) / 8;

  static List<Setting<?>> settings() {
    List<Setting<?>> own =
        List.of(
            BOUND,
            THRESHOLD,
            IDLE_CYCLES,
            REGION_BUFFER,
            SIGNATURE_BUFFER,
            SIGNATURE_BITS,
            SIGNATURE_GRAIN,
            SIGNATURES,
            COALESCING,
            OUT_OF_ORDER_EXECUTION,
            OUT_OF_ORDER_COMMIT,
            VOLATILE,
            TSO_STORE_BUFFER);
    return Stream.concat(own.stream(), CORE.all().stream()).toList();
  }

  static DrfxDesign of(Settings settings) {
    DrfxDesign design =
        new DrfxDesign(
            CORE.design(settings, MemoryModel.RC),
            settings.get(BOUND),
            settings.get(THRESHOLD),
            settings.get(IDLE_CYCLES),
            settings.get(REGION_BUFFER),
            settings.get(SIGNATURE_BUFFER),
            settings.get(SIGNATURE_BITS),
            settings.get(SIGNATURE_GRAIN),
            settings.get(SIGNATURES),
            settings.get(COALESCING),
            settings.get(OUT_OF_ORDER_EXECUTION),
            settings.get(OUT_OF_ORDER_COMMIT),
            settings.get(VOLATILE));
    int needed = design.bound + (design.coalescing ? design.threshold : 0);
    if (design.regionBuffer < needed) {
      throw new SettingException(
          (REGION_BUFFER.key() + " must hold the largest region: set it to " + needed + " or more,")
              + (" or lower " + BOUND.key() + " or " + THRESHOLD.key()));
    }
    return design;
  }

  Fencing fencing() {
    return volatileSynchronises ? Fencing.CALLS_ATOMICS_AND_VOLATILES : Fencing.CALLS_AND_ATOMICS;
  }

  /** The {@link AccessBits} that put an access between hard fences. */
  int synchronisingBits() {
    return AccessBits.ATOMIC | (volatileSynchronises ? AccessBits.VOLATILE : 0);
  }

  double regionBufferBytes() {
    return regionBuffer * (ADDRESS_BITS + OFFSET_SIZE_AND_KIND_BITS + indexBits()) / 8.0;
  }

  double signatureBufferBytes() {
    int bookkeeping = VALID_AND_DONE_BITS + INDEXES_AND_COUNTS * indexBits() + 2 * ADDRESS_BITS;
    return signatureBuffer * (bookkeeping + (signatures ? 2 * signatureBits : 0)) / 8.0;
  }

  private int indexBits() {
    return Integer.SIZE - Integer.numberOfLeadingZeros(regionBuffer);
  }
}
