package dev.faultline.trace.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTraceTest {
  private static final String CLEAN =
      """
      T0|fork(T1)|main.c:8
      T0|w(0x1000,4)|main.c:9   # a comment
      T1|r(flag)|17
      T1|acq(m)|worker.c:3
      T1|rmw(zähler)|a label
      T1|insns(100)
      T1|exit()
      """;

  @TempDir Path folder;

  private static ProcessTrace parse(String text) {
    return TextTrace.parse(text).processes().get(0);
  }

  @Test
  void countsAndLocations() {
    ProcessTrace process = parse(CLEAN);
    assertThat(process.summary().threads()).isEqualTo(2);
    assertThat(process.summary().accesses()).isEqualTo(4);
    assertThat(process.summary().instructions()).isEqualTo(103);
    assertThat(process.program().instructions())
        .map(instruction -> instruction.facts().frames().get(0))
        .containsExactly(
            new Frame("", "main.c", 8, 0, false),
            new Frame("", "main.c", 9, 0, false),
            new Frame("", "", 17, 0, false),
            new Frame("", "worker.c", 3, 0, false),
            new Frame("a label", "", 0, 0, false));
  }

  @Test
  void readsRapidsFilesWhereNumbersAreNames() {
    ProcessTrace process =
        parse("T0|begin|1\nT0|fork(1)|2\nT1|req(L0)|3\nT1|w(12)|4\nT0|r(13)|5\nT0|end|6\n");
    assertThat(process.summary().threads()).isEqualTo(2);
    assertThat(process.program().files().get(0).facts().variables())
        .map(FileFacts.Symbol::name)
        .containsExactly("12", "13");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileAsPeopleSaveItReadsLikeACleanOne(String charset) throws IOException {
    String untidy = "\n" + CLEAN.replace("fork(T1)", " FORK( t1 ) ").replace("\n", "\n\n");
    for (String mark : new String[] {"", "\ufeff"}) {
      for (String lineEnd : new String[] {"\n", "\r\n", "\r"}) {
        Path file = folder.resolve("saved.txt");
        Files.writeString(file, mark + untidy.replace("\n", lineEnd), Charset.forName(charset));
        ProcessTrace process = TextTrace.read(file).processes().get(0);
        assertThat(process.summary()).isEqualTo(parse(CLEAN).summary());
        assertThat(process.program()).isEqualTo(parse(CLEAN).program());
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "just words; expected thread|operation|location",
        "T0|write(x); unknown operation 'write'",
        "T0|w(x; closing parenthesis",
        "T0|w(); needs a name",
        "T0|w(0x10,0); the size must be a number from 1",
        "T0|w(0x10,4,loud); unknown flag 'loud'",
        "T0|w(0xffffffffffffffff,4); the address must be",
        "T0|acq(a,b); takes one argument",
        "T0|join(T0); cannot fork or join itself",
        "T0|insns(-1); the count must be",
        "T1|r(x); T1 has exited"
      })
  void aMistakeNamesItsLine(String line, String message) {
    assertThatThrownBy(() -> parse("T1|exit()\r\n\r\n" + line))
        .isInstanceOf(TraceException.class)
        .hasMessageStartingWith("text:3: ")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"T0|fork(T#); 2048", "T#|w(x); 2049", "T#|exit(); 2049"})
  void tooManyLiveThreadsAreRefusedAtOnce(String line, int refusedLine) {
    assertThatThrownBy(() -> parse(forEachThread(line, 100_000)))
        .hasMessageStartingWith("text:" + refusedLine + ": over 2048 threads");
  }

  @Test
  void anyNumberOfThreadsMayComeAndGo() {
    for (String end : List.of("T#|exit()", "T0|join(T#)", "T#|exit()\nT0|join(T#)")) {
      assertThat(parse(forEachThread("T0|fork(T#)\n" + end, 3000)).summary().threads())
          .isEqualTo(3001);
    }
  }

  private static String forEachThread(String line, int threads) {
    return IntStream.rangeClosed(1, threads)
        .mapToObj(thread -> line.replace("#", Integer.toString(thread)))
        .collect(Collectors.joining("\n"));
  }

  @Test
  void refusesWhatIsNoTrace() {
    assertThatThrownBy(() -> parse("# nothing\n")).hasMessageContaining("holds no events");
    assertThatThrownBy(() -> parse("\177ELF\0\0")).hasMessageContaining("is not a trace");
    assertThatThrownBy(() -> parse("x".repeat(20_000))).hasMessageContaining("is not a trace");
    assertThatThrownBy(() -> TextTrace.read(folder.resolve("missing")))
        .hasMessageContaining("does not exist");
  }

  @Test
  void mangledTextParsesOrIsRefusedPlainly() {
    SplittableRandom random = new SplittableRandom(1);
    String alphabet = "T01|(),x#\n-9rw: ";
    int refused = 0;
    for (int round = 0; round < 5000; round++) {
      StringBuilder text = new StringBuilder(CLEAN);
      for (int edit = random.nextInt(4); edit >= 0; edit--) {
        text.setCharAt(
            random.nextInt(text.length()), alphabet.charAt(random.nextInt(alphabet.length())));
      }
      try {
        assertThat(parse(text.toString()).summary().threads()).isPositive();
      } catch (TraceException plain) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 4900);
  }
}
