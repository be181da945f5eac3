package dev.faultline.analyzer.record.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.record.ring.Protocol.TurnEnd;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ItineraryFileTest {
  private static final Path RELEASED =
      Path.of(System.getProperty("faultline.root"), "sample-traces/recorded/version-1.schedule");

  @Test
  void aScheduleOfVersion1IsReadAndWrittenAsItWas() throws IOException {
    Itinerary read = ItineraryFile.read(RELEASED);

    assertThat(read.program()).isEqualTo("my server");
    assertThat(read.turns()).hasSize(7);
    assertThat(read.turns().get(2))
        .isEqualTo(
            new Turn(
                2,
                TurnEnd.TURN_AT_SITE,
                Sites.of(Sites.hashOf("libqueue.so.1"), 0x1a20) | Sites.SPLIT,
                12,
                true,
                "queue.c:7"));
    assertThat(ItineraryFile.format(read)).isEqualTo(Files.readString(RELEASED));
  }

  @Test
  void itReadsTheSameAsWindowsSavesIt(@TempDir Path folder) throws IOException {
    String text =
        "\n" + Files.readString(RELEASED).replace("waits", "WAITS").replace("\n", "\r\n\r\n");

    assertThat(
            ItineraryFile.read(
                Files.writeString(folder.resolve("saved"), text, StandardCharsets.UTF_16)))
        .isEqualTo(ItineraryFile.read(RELEASED));
  }

  @ParameterizedTest
  @CsvSource({
    "'', is not a schedule",
    "0 waits, is not a schedule",
    "faultline-schedule 2, use a newer Faultline",
    "faultline-schedule 1|0 dances, s:2: this is no turn",
    "faultline-schedule 1|0 stops before %z+0x1 1, s:2: this is no turn"
  })
  void aMistakeIsNamed(String lines, String message) {
    assertThatThrownBy(() -> ItineraryFile.parse("s", lines.replace('|', '\n')))
        .isInstanceOf(ItineraryException.class)
        .hasMessageContaining(message);
  }
}
