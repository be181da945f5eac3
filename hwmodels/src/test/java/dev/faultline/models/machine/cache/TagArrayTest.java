package dev.faultline.models.machine.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.models.settings.SettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TagArrayTest {
  @Test
  void behavesLikeAListInOrderOfUseForEachSet() {
    TagArray tags = new TagArray(CacheGeometry.of("a cache", 48, 3, 8));
    List<List<Long>> sets = List.of(new ArrayList<>(), new ArrayList<>());
    Random random = new Random(1);
    for (int step = 0; step < 20_000; step++) {
      Long line = random.nextInt(6) * 16L + random.nextInt(2);
      List<Long> set = sets.get((int) (line % 2));
      int slot = tags.find(line);
      assertThat(slot != TagArray.ABSENT).isEqualTo(set.remove(line));
      if (slot == TagArray.ABSENT) {
        slot = tags.victim(line);
        assertThat(tags.line(slot)).isEqualTo(set.size() == 3 ? set.remove(0) : TagArray.NO_LINE);
        tags.fill(slot, line);
        set.add(line);
      } else if (random.nextInt(5) == 0) {
        tags.remove(slot);
      } else {
        tags.touch(slot);
        set.add(line);
      }
    }
  }

  @Test
  void anImpossibleShapeNamesSizesThatFit() {
    assertThatThrownBy(() -> CacheGeometry.of("the L1", 48 * 1024, 8, 64))
        .isInstanceOf(SettingException.class)
        .hasMessageContainingAll("the L1", "32768 or 65536");
    assertThatThrownBy(() -> CacheGeometry.of("the L1", 64, 8, 64))
        .hasMessageContaining("512 or 1024");
    assertThat(CacheGeometry.of("the L1", 48 * 1024, 12, 64).sets()).isEqualTo(64);
  }
}
