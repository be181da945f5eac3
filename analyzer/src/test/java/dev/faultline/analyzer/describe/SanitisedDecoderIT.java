package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.trace.x86.Disassembler;
import dev.faultline.trace.x86.NativeFolder;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The binding of Capstone is the only C behind JNI, and it gets bytes from anybody's binary. */
class SanitisedDecoderIT {
  private static final String DRIVER =
      """
      import dev.faultline.trace.x86.Disassembler;
      class Driver {
        public static void main(String[] arguments) {
          var random = new java.util.Random(1);
          int decoded = 0;
          for (int trial = 0; trial < 50_000; trial++) {
            byte[] code = new byte[random.nextInt(40)];
            random.nextBytes(code);
            decoded += Disassembler.decode(trial, java.nio.ByteBuffer.wrap(code), 0) == null ? 0 : 1;
          }
          System.out.print(decoded);
        }
      }
      """;

  @Test
  void decodesAnyBytesUnderAddressSanitizer(@TempDir Path folder) {
    Workbench bench = new Workbench(folder);
    Path library = bench.path("libfaultline-decoder.so");
    bench
        .run(
            "make",
            "-C",
            Workbench.ROOT.resolve("tracer-native"),
            "LIBEXEC=" + folder,
            "CC=gcc -fsanitize=address",
            library)
        .expectSuccess();
    assertThat(bench.run("nm", "-D", library).out()).contains("__asan_report_load");

    Workbench.Result result =
        bench
            .withVariable(
                "LD_PRELOAD", bench.run("gcc", "-print-file-name=libasan.so").out().strip())
            .withVariable("ASAN_OPTIONS", "handle_segv=0:detect_leaks=0")
            .run(
                "setarch",
                "-R",
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "-Dfaultline.libexec=" + folder,
                "-cp",
                NativeFolder.codeOf(Disassembler.class),
                bench.write("Driver.java", DRIVER));
    assertThat(Integer.parseInt(result.expectSuccess().out())).isBetween(30_000, 49_000);
  }
}
