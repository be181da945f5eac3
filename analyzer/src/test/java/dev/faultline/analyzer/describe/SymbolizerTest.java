package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.faultline.analyzer.describe.Built.Listed;
import dev.faultline.analyzer.describe.binary.Names;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.FileFacts.Symbol;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.x86.NativeFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SymbolizerTest {
  private static final Path INLINED = Built.SOURCES.resolve("inlined.cpp");
  private static final Path STORAGE = Built.SOURCES.resolve("storage.c");

  @TempDir Path folder;
  private Symbolizer symbolizer;

  @BeforeEach
  void start() {
    symbolizer =
        new Symbolizer(
            NativeFolder.path(), folder.resolve("debug"), SourceSearch.NONE, List.of(), null);
  }

  @AfterEach
  void close() {
    symbolizer.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "g++ -gdwarf-5",
        "g++ -gdwarf-4 -no-pie",
        "g++ -g -gsplit-dwarf",
        "g++ -g -flto",
        "clang++ -gdwarf-5",
        "clang++ -gdwarf-4 -gz"
      })
  void namesInlinedFramesWithAbsolutePaths(String compiler) throws Exception {
    Path source = Files.createDirectory(folder.resolve("source dir")).resolve("inlined.cpp");
    Files.copy(INLINED, source);
    Path binary = Built.compile(folder, compiler + " -O2", folder.relativize(source));
    assertThat(framesOfMarkedStore(binary))
        .extracting(Frame::function, Frame::file, Frame::line, Frame::system)
        .containsExactly(
            tuple("shop::Till::ring", source.toString(), 8, false),
            tuple("shop::sell", source.toString(), 11, false),
            tuple("main", source.toString(), 15, false));
    assertThat(framesOfMarkedStore(binary)).allMatch(frame -> frame.column() > 0);
    assertThat(symbolizer.describeFile(binary).atomics())
        .extracting(Symbol::name, Symbol::size)
        .containsExactly(tuple("shop::till", 4L));
  }

  @Test
  void findsSeparateDebugFilesThatMatch() throws Exception {
    Path binary = Built.compile(folder, "g++ -O2 -g", INLINED);
    String id = symbolizer.describeFile(binary).buildId();
    Built.run(folder, "objcopy --only-keep-debug program program.debug");
    Built.run(folder, "objcopy --strip-all --add-gnu-debuglink=program.debug program linked");
    assertThat(framesOfMarkedStore(folder.resolve("linked"))).hasSize(3);

    Built.run(folder, "objcopy --strip-all program bare");
    Path byId = Files.createDirectories(folder.resolve("debug/.build-id/" + id.substring(0, 2)));
    Files.move(folder.resolve("program.debug"), byId.resolve(id.substring(2) + ".debug"));
    assertThat(framesOfMarkedStore(folder.resolve("bare"))).hasSize(3);

    Files.move(byId, folder.resolve("hidden"));
    Built.run(folder, "gcc -g -o program.debug", STORAGE);
    FileFacts stale =
        symbolizer.describeFile(Files.copy(folder.resolve("linked"), folder.resolve("x")));
    assertThat(stale.hasDebugInfo()).isFalse();
    assertThat(stale.hasSymbols()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gcc", "clang -fno-pie -no-pie"})
  void describesStaticStorage(String compiler) throws Exception {
    FileFacts facts = symbolizer.describeFile(Built.compile(folder, compiler + " -g", STORAGE));
    assertThat(facts.system()).isFalse();
    assertThat(facts.atomics())
        .extracting(
            Symbol::name,
            atomic -> atomic.address() - addressOf(facts, atomic.name()),
            Symbol::size)
        .filteredOn(found -> !found.toList().get(0).toString().endsWith("calls"))
        .containsExactlyInAnyOrder(
            tuple("flags", 0L, 12L), tuple("pairs", 8L, 2L), tuple("pairs", 24L, 2L));
    assertThat(facts.atomics()).filteredOn(atomic -> atomic.name().endsWith("calls")).hasSize(1);
    assertThat(ownerOf(facts, addressOf(facts, "stdout"))).isEqualTo(Owner.LIBC);
    assertThat(ownerOf(facts, addressOf(facts, "flags"))).isEqualTo(Owner.PROGRAM);
  }

  @Test
  void tellsStaticallyLinkedRuntimesFromTheProgram() throws Exception {
    Path binary =
        Built.compile(folder, "g++ -O2 -static -fopenmp", Built.SOURCES.resolve("runtimes.cpp"));
    FileFacts facts = symbolizer.describeFile(binary);
    assertThat(
            List.of(
                "names", "sum", "std::cout", "gomp_global_icv", "main_arena", "_IO_2_1_stdout_"))
        .map(name -> ownerOf(facts, addressOf(facts, name)))
        .containsExactly(
            Owner.PROGRAM,
            Owner.PROGRAM,
            Owner.CXX_RUNTIME,
            Owner.THREADING,
            Owner.LIBC,
            Owner.LIBC);
    List<Long> functions =
        addressesOf(
            binary, "main", "_Z4fillv", "_ZNSo3putEc", "GOMP_barrier", "_int_malloc", "qsort");
    List<InstructionFacts> found = describe(binary, functions);
    assertThat(found)
        .extracting(InstructionFacts::owner, each -> each.frames().get(0).system())
        .containsExactly(
            tuple(Owner.PROGRAM, false),
            tuple(Owner.PROGRAM, false),
            tuple(Owner.CXX_RUNTIME, true),
            tuple(Owner.THREADING, true),
            tuple(Owner.LIBC, true),
            tuple(Owner.LIBC, true));

    Built.run(folder, "strip program -o stripped");
    Path stripped = folder.resolve("stripped");
    assertThat(describe(stripped, List.of(functions.get(1), functions.get(4))))
        .extracting(InstructionFacts::owner)
        .containsExactly(Owner.PROGRAM, Owner.THREADING);
    assertThat(List.of("names", "main_arena", "_dl_tls_generation"))
        .map(name -> ownerOf(symbolizer.describeFile(stripped), addressOf(facts, name)))
        .containsExactly(Owner.PROGRAM, Owner.LIBC, Owner.LIBC);
  }

  @Test
  void namesStubsAndSystemCode() throws Exception {
    assertThat(Built.list(symbolizer, Built.compile(folder, "gcc", STORAGE)))
        .filteredOn(each -> each.symbol().equals("fflush@plt"))
        .first()
        .extracting(Listed::facts)
        .satisfies(stub -> assertThat(stub.owner()).isEqualTo(Owner.LOADER))
        .satisfies(
            stub ->
                assertThat(stub.frames()).containsExactly(new Frame("fflush@plt", "", 0, 0, true)));
    Path libc = Path.of(Built.run(folder, "gcc -print-file-name=libc.so.6").strip()).toRealPath();
    assertThat(symbolizer.describeFile(libc).data())
        .extracting(FileFacts.Storage::owner)
        .containsOnly(Owner.LIBC, Owner.LOADER);
    assertThat(symbolizer.describeFile(libc).system()).isTrue();
    assertThat(symbolizer.describeFile(Path.of("/usr/bin/env")).system()).isFalse();
  }

  @Test
  void describesWhatItCannotReadAsUnknown() throws Exception {
    for (Path path : List.of(folder, folder.resolve("absent"), STORAGE)) {
      assertThat(symbolizer.describeFile(path)).isEqualTo(FileFacts.UNKNOWN);
      assertThat(describe(path, List.of(1L)))
          .extracting(InstructionFacts::frames, InstructionFacts::gap)
          .containsExactly(tuple(List.of(), Gap.UNREADABLE_DEBUG_INFO));
    }
    try (Symbolizer helperless =
        new Symbolizer(folder, folder, SourceSearch.NONE, List.of(), null)) {
      assertThat(helperless.describeFile(Path.of("/usr/bin/env"))).isEqualTo(FileFacts.UNKNOWN);
    }
  }

  @Test
  void survivesDamagedFiles() throws Exception {
    Path binary = Built.compile(folder, "g++ -O2 -g", INLINED);
    List<Long> addresses = Built.list(symbolizer, binary).stream().map(Listed::address).toList();
    byte[] whole = Files.readAllBytes(binary);
    Random random = new Random(1);
    for (int i = 0; i < 60; i++) {
      byte[] bytes =
          Arrays.copyOf(whole, i % 6 == 0 ? 1 + random.nextInt(whole.length) : whole.length);
      for (int flips = 0; flips < 40; flips++) {
        bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      }
      Path damaged = Files.write(folder.resolve("damaged" + i), bytes);
      assertThat(describe(damaged, addresses)).hasSameSizeAs(addresses);
    }
    assertThat(framesOfMarkedStore(binary)).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          work.constprop.0.cold                             | work
          main._omp_fn.0                                    | main._omp_fn.0
          a::B::get[abi:cxx11](int) const & [clone .isra.0] | a::B::get
          std::pair<int, int> make<int>(int (*)(char))      | make<int>
          main::{lambda(int)#1}::operator()(int) const      | main::{lambda(int)#1}::operator()
          main::{lambda}::operator()                        | main::{lambda}::operator()
          bool operator< <A>(A, A)                          | operator< <A>
          A::operator>(A)                                   | A::operator>
          operator new(unsigned long)                       | operator new
          void (anonymous namespace)::run<1>()              | (anonymous namespace)::run<1>
          """)
  void trimsFunctionNames(String demangled, String trimmed) {
    assertThat(Names.ofFunction(demangled)).isEqualTo(trimmed);
  }

  private List<Frame> framesOfMarkedStore(Path binary) throws Exception {
    return Built.list(symbolizer, binary).stream()
        .filter(each -> each.text().contains(",0x5eed"))
        .findFirst()
        .orElseThrow()
        .facts()
        .frames();
  }

  private List<InstructionFacts> describe(Path binary, List<Long> addresses) {
    return symbolizer.describe(binary, addresses.stream().mapToLong(Long::longValue).toArray());
  }

  private List<Long> addressesOf(Path binary, String... symbols) throws Exception {
    List<String> table = Built.run(folder, "nm", binary).lines().toList();
    return Arrays.stream(symbols)
        .map(name -> table.stream().filter(line -> line.endsWith(" " + name)).findFirst())
        .map(line -> Long.parseLong(line.orElseThrow().substring(0, 16), 16))
        .toList();
  }

  private static long addressOf(FileFacts facts, String variable) {
    return facts.variables().stream()
        .filter(symbol -> symbol.name().equals(variable))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no variable " + variable))
        .address();
  }

  private static Owner ownerOf(FileFacts facts, long address) {
    List<Owner> owners =
        facts.data().stream()
            .filter(part -> address >= part.address() && address < part.address() + part.size())
            .map(FileFacts.Storage::owner)
            .toList();
    assertThat(owners).hasSize(1);
    return owners.get(0);
  }
}
