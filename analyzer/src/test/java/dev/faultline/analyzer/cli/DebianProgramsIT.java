package dev.faultline.analyzer.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.Workbench.Result;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stock, stripped binaries run to the right result. */
class DebianProgramsIT {
  private Workbench bench;

  @BeforeEach
  void enter(@TempDir Path folder) {
    bench = new Workbench(folder);
  }

  @Test
  void pigzCompressesEightMegabytesWithNoException() {
    Path input = writeText(8_000_000);
    Result traced = run("ce", List.of("pigz", "-p", "4", "-c", "input"));
    assertUnpacksTo(input, "pigz", traced);
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
    assertThat(bench.path("out/false-sharing.csv")).isNotEmptyFile();
    assertThat(bench.table("out/traffic.csv")).isNotEmpty();
    assertThat(bench.table("out/metrics.csv")).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "pbzip2, -p4 -1 -b1, 400000",
    "zstd, -T4 -1 -B1M, 4000000",
    "xz, -T4 -1 --block-size=64K, 400000"
  })
  void aCompressorRaisesNothing(String compressor, String options, int bytes) {
    Path input = writeText(bytes);
    Result traced = run("ce,hb", List.of(compressor, List.of(options.split(" ")), "-c", "input"));
    assertUnpacksTo(input, compressor, traced);
    assertThat(bench.table("out/exceptions.csv")).isEmpty();
  }

  @Test
  void x264MakesTheSameVideo() throws IOException {
    writeVideo(176, 144, 12);
    // Valgrind hides AVX-512, whose routines round differently unless told not to.
    List<String> x264 =
        List.of(
            "x264 --cpu-independent --threads 4 --input-res 176x144 --preset veryfast a.yuv -o"
                .split(" "));
    bench.run(x264, "untraced.264").expectSuccess();
    run("ce", List.of(x264, "traced.264"));
    assertThat(bench.path("traced.264"))
        .isNotEmptyFile()
        .hasSameBinaryContentAs(bench.path("untraced.264"));
  }

  @Test
  void memcachedServesUntilItIsStoppedAndRacesOnlyOnItsGlobalsAndItems() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    List<String> server = List.of(("memcached -u nobody -l 127.0.0.1 -U 0 -p " + port).split(" "));
    try (Workbench.Running running =
        bench.start(Workbench.LAUNCHER, "run", "--scheme", "hb", "--out", "out", "--", server)) {
      for (int client = 0; client < 4; client++) {
        try (Socket socket = connect(port, running.process())) {
          socket.getOutputStream().write("set k 0 0 2\r\nhi\r\nget k\r\nquit\r\n".getBytes(UTF_8));
          assertThat(socket.getInputStream())
              .asString(UTF_8)
              .isEqualTo("STORED\r\nVALUE k 0 2\r\nhi\r\nEND\r\n");
        }
      }
      running.process().toHandle().destroy();
      running.await().expectSuccess();
    }
    assertThat(bench.table("out/exceptions.csv"))
        .isNotEmpty()
        .noneMatch(row -> row.get("variable").startsWith("stack"));
  }

  private static Socket connect(int port, Process server) throws Exception {
    for (int tries = 0; ; tries++) {
      try {
        return new Socket("127.0.0.1", port);
      } catch (ConnectException notYet) {
        assertThat(tries).as("tries to reach the server").isLessThan(600);
        assertThat(server.waitFor(100, TimeUnit.MILLISECONDS)).as("the server ended").isFalse();
      }
    }
  }

  /** Also makes sure that the program did use several threads. */
  private Result run(String schemes, List<?> command) {
    Result traced =
        bench.faultline("run", "--scheme", schemes, "--out", "out", "--", command).expectSuccess();
    assertThat(bench.read("out/report.json")).containsPattern("\"threads\" *: *([4-9]|\\d\\d)\\b");
    return traced;
  }

  private void assertUnpacksTo(Path input, String compressor, Result packed) {
    Result unpacked = bench.run("sh", "-c", "$0 -dc <\"$1\"", compressor, packed.stdout());
    assertThat(unpacked.expectSuccess().stdout()).hasSameBinaryContentAs(input);
  }

  private Path writeText(int bytes) {
    Random random = new Random(1);
    List<String> words =
        Stream.generate(() -> Long.toString(random.nextLong(1L << 36), 36)).limit(5000).toList();
    StringBuilder text = new StringBuilder();
    while (text.length() < bytes) {
      text.append(words.get(random.nextInt(words.size())))
          .append(random.nextInt(9) > 0 ? ' ' : '\n');
    }
    return bench.write("input", text.toString());
  }

  /** A drifting, noisy pattern as 4:2:0 frames. */
  private void writeVideo(int width, int height, int frames) throws IOException {
    Random random = new Random(1);
    byte[] frame = new byte[width * height * 3 / 2];
    try (OutputStream video = Files.newOutputStream(bench.path("a.yuv"))) {
      for (int number = 0; number < frames; number++) {
        for (int at = 0; at < frame.length; at++) {
          frame[at] = (byte) ((at % width + 2 * number) * (at / width) / 32 + random.nextInt(4));
        }
        video.write(frame);
      }
    }
  }
}
