package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A program loads libraries in which all that the loader ignores has seeded damage. */
class DamagedBinaryIT {
  private static final int LIBRARIES = Integer.getInteger("mutations", 60);
  private static final long[] EXTREMES = {0, 1, -1, Integer.MAX_VALUE, Long.MIN_VALUE, 1 << 15};

  // Offsets in the ELF header, and in a program header.
  private static final int SEGMENTS = 0x20;
  private static final int SECTIONS = 0x28;
  private static final int SEGMENT_COUNT = 0x38;
  private static final int[] SECTION_FIELDS = {SECTIONS, SECTIONS + 6, 0x3a, 0x3c, 0x3e};
  private static final int SEGMENT_BYTES = 0x38;
  private static final int SEGMENT_OFFSET = 8;
  private static final int SEGMENT_FILE_SIZE = 0x20;

  private static final String LIBRARY =
      """
      #include <stdatomic.h>
      struct box { long letters[4]; atomic_int full; struct box *next; } box = {.next = &box};
      static inline void fill(struct box *b, int i) { b->next->letters[i & 3] = i; }
      int post(int i) {
        fill(&box, i);
        atomic_thread_fence(memory_order_release);
        atomic_store_explicit(&box.next->full, 1, memory_order_relaxed);
        return box.full;
      }
      """;
  private static final String LOADER =
      """
      #include <dlfcn.h>
      #include <stdio.h>
      int main(void) {
        int count = 0;
        for (char name[32];; count++) {
          sprintf(name, "./%d.so", count);
          void *library = dlopen(name, RTLD_NOW);
          if (!library || !((int (*)(int))dlsym(library, "post"))(count)) break;
        }
        printf("%d", count);
      }
      """;

  @Test
  void theRecordingRunsToItsEnd(@TempDir Path folder) throws Exception {
    Workbench bench = new Workbench(folder);
    bench.write("box.c", LIBRARY);
    bench.run("gcc", "-O2", "-g", "-shared", "-fPIC", "box.c", "-o", "plain").expectSuccess();
    bench.run("clang", "-g", "-shared", "-fPIC", "box.c", "-o", "clang").expectSuccess();
    bench.run("objcopy", "--compress-debug-sections=zstd", "plain", "packed").expectSuccess();
    bench.run("objcopy", "-g", "--add-gnu-debuglink=plain", "plain", "linked").expectSuccess();
    String[] forms = {"plain", "clang", "packed", "linked"};
    Random random = new Random(1);
    for (int i = 0; i < LIBRARIES; i++) {
      byte[] whole = Files.readAllBytes(bench.path(forms[i % forms.length]));
      Files.write(bench.path(i + ".so"), damaged(whole, random));
    }
    var result = bench.faultline("run", "--out", "out", "--", bench.build("load.c", LOADER));
    assertThat(result.expectSuccess().out()).isEqualTo(Integer.toString(LIBRARIES));
    assertThat(result.err()).contains("is damaged").doesNotContain("incomplete", "\tat ");
  }

  private static byte[] damaged(byte[] bytes, Random random) {
    ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int loaded = 0;
    for (int i = 0; i < file.getShort(SEGMENT_COUNT); i++) {
      int at = file.getInt(SEGMENTS) + i * SEGMENT_BYTES;
      loaded =
          Math.max(loaded, file.getInt(at + SEGMENT_OFFSET) + file.getInt(at + SEGMENT_FILE_SIZE));
    }
    int sections = file.getInt(SECTIONS);
    for (int edits = 1 + random.nextInt(20); edits > 0; edits--) {
      long value =
          random.nextBoolean() ? random.nextInt() : EXTREMES[random.nextInt(EXTREMES.length)];
      switch (random.nextInt(40)) {
        case 0 ->
            file.putShort(SECTION_FIELDS[random.nextInt(SECTION_FIELDS.length)], (short) value);
        case 1, 2, 3 ->
            file.putLong(random.nextInt(sections, bytes.length - 7) & -Long.BYTES, value);
        case 4, 5, 6 -> file.put(random.nextInt(sections, bytes.length), (byte) value);
        default -> file.put(random.nextInt(loaded, sections), (byte) value);
      }
    }
    return random.nextInt(10) == 0
        ? Arrays.copyOf(bytes, random.nextInt(loaded, bytes.length))
        : bytes;
  }
}
