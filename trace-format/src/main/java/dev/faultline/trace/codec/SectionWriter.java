package dev.faultline.trace.codec;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;

/**
 * Writes a section: its plain length, its stored length, and a zstd frame. When the two lengths are
 * equal, the plain bytes stand in for the frame.
 */
final class SectionWriter implements AutoCloseable {
  private static final int SMALLEST_WORTH_COMPRESSING = 48;

  /** A section is noise if it is this long, and the search for repeats does not halve it. */
  private static final int SMALLEST_NOISE = 8 << 10;

  private static final int SECTIONS_BETWEEN_SEARCHES = 32;

  private final ZstdCompressCtx zstd = new ZstdCompressCtx();

  /** Does little more than Huffman coding, in a quarter of the time. */
  private final ZstdCompressCtx quick =
      new ZstdCompressCtx().setLevel(1).setHashLog(6).setMinMatch(7);

  private int quickSectionsLeft;
  private final ByteSink frame = new ByteSink();

  SectionWriter(int level) {
    zstd.setLevel(level).setMagicless(true).setContentSize(false);
    quick.setMagicless(true).setContentSize(false);
  }

  void write(ByteSink plain, ByteSink out) {
    write(plain, out, zstd);
  }

  /** Takes a long section for noise while the last one that it searched was. */
  void writeQuicklyIfNoise(ByteSink plain, ByteSink out) {
    if (plain.length < SMALLEST_NOISE) {
      write(plain, out, zstd);
    } else if (quickSectionsLeft > 0) {
      quickSectionsLeft--;
      write(plain, out, quick);
    } else {
      write(plain, out, zstd);
      quickSectionsLeft = 2 * frame.length > plain.length ? SECTIONS_BETWEEN_SEARCHES : 0;
    }
  }

  private void write(ByteSink plain, ByteSink out, ZstdCompressCtx with) {
    ByteSink stored = plain;
    if (plain.length >= SMALLEST_WORTH_COMPRESSING) {
      frame.clear();
      frame.reserve((int) Zstd.compressBound(plain.length));
      frame.length =
          with.compressByteArray(frame.bytes, 0, frame.bytes.length, plain.bytes, 0, plain.length);
      stored = frame.length < plain.length ? frame : plain;
    }
    out.number(plain.length);
    out.number(stored.length);
    out.append(stored.bytes, stored.length);
  }

  @Override
  public void close() {
    zstd.close();
    quick.close();
  }
}
