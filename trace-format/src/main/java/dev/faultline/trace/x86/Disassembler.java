package dev.faultline.trace.x86;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decodes x86-64 machine code. Capstone is loaded on first use. Any thread may call it. */
public final class Disassembler {
  private Disassembler() {}

  private record Loaded(@Nullable Capstone capstone, Optional<String> failure) {
    static final Loaded ONCE = load();

    private static Loaded load() {
      try {
        Path library = NativeFolder.path().resolve("libfaultline-decoder.so");
        return new Loaded(new Capstone(library), Optional.empty());
      } catch (LinkageError missing) {
        return new Loaded(null, Optional.of(String.valueOf(missing.getMessage())));
      }
    }
  }

  /** Why Capstone does not load, if it does not. Without it nothing decodes. */
  public static Optional<String> failure() {
    return Loaded.ONCE.failure();
  }

  /** The instruction in Intel syntax, or "" when the bytes are empty or cannot be decoded. */
  public static String text(long pc, String hexBytes) {
    Decoded decoded = decode(pc, hexBytes);
    return decoded == null ? "" : decoded.text();
  }

  /** The instruction that a trace has these bytes for, if they can be decoded. */
  public static @Nullable Decoded decode(long pc, String hexBytes) {
    if (hexBytes.isEmpty()
        || hexBytes.length() % 2 != 0
        || !hexBytes.chars().allMatch(HexFormat::isHexDigit)) {
      return null;
    }
    return decode(pc, ByteBuffer.wrap(HexFormat.of().parseHex(hexBytes)), 0);
  }

  /** The instruction at an offset of the buffer, whose address is {@code pc}. */
  public static @Nullable Decoded decode(long pc, ByteBuffer code, int offset) {
    Capstone capstone = Loaded.ONCE.capstone();
    return capstone == null || offset >= code.limit() ? null : capstone.decode(pc, code, offset);
  }
}
