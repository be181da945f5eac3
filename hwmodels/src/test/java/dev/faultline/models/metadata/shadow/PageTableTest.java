package dev.faultline.models.metadata.shadow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PageTableTest {
  private final PageTable<String> table = new PageTable<>(12, Long::toHexString);

  @Test
  void visitsOnlyTheTouchedPartsOfAHugeRange() {
    for (long address : new long[] {0x7f00_0000_0010L, 0x1234, 0x5000, 0x7f00_0000_1000L, 0}) {
      table.get(address);
    }
    assertThat(visit(0x1800, 0x7f00_0000_0020L - 0x1800))
        .containsExactly("1000:2048-4096", "5000:0-4096", "7f0000000000:0-32");
    assertThat(visit(0x5008, 8)).containsExactly("5000:8-16");
    assertThat(visit(0x5008, 0)).isEmpty();
  }

  @Test
  void addressesAreUnsignedAndARangeStopsAtTheTop() {
    table.get(-1);
    table.get(0);
    assertThat(visit(-16, 64)).containsExactly("fffffffffffff000:4080-4096");
  }

  @Test
  void aDroppedPageIsMadeAgain() {
    String first = table.get(0x3000);
    assertThat(table.get(0x3fff)).isSameAs(first);
    table.visit(0, 1L << 40, (page, from, to) -> false);
    assertThat(table.find(0x3000)).isNull();
    assertThat(table.size()).isZero();
    assertThat(table.get(0x3000)).isEqualTo(first).isNotSameAs(first);
  }

  private List<String> visit(long address, long length) {
    List<String> seen = new ArrayList<>();
    table.visit(address, length, (page, from, to) -> seen.add(page + ":" + from + "-" + to));
    return seen;
  }
}
