package dev.faultline.models.machine.aim;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.procedures.LongProcedure;
import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.MessageClass;
import dev.faultline.models.metadata.shadow.PageTable;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.settings.Setting;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The AIM: a 4-way cache, backed by memory, for the access bits that have left the private caches.
 * Only its tags are modelled, since they alone decide a cost.
 *
 * <p>A flag on each line of the shared cache says whether to look. The end of a region only makes
 * its bits stale, so a flag stays until its line leaves that cache.
 */
public final class AccessInformationMemory {
  private static final int WAYS = 4;
  private static final int PAGE_SHIFT = 9;
  private static final int PAGE_WORDS = (1 << PAGE_SHIFT) / Long.SIZE;
  private static final MetricGroup GROUP = MetricGroup.table("Access bits beside the shared cache");

  private final @Nullable TagArray tags;
  private final PageTable<long[]> flagged =
      new PageTable<>(PAGE_SHIFT, line -> new long[PAGE_WORDS]);
  private long lookUps;
  private long misses;
  private final @Nullable MessageClass writeBacks;
  private final IntSupplier entryBytes;

  /**
   * With no entries there are only the flags, and every look-up goes to memory.
   *
   * @param entryBytes the size of an entry, which grows with the cores in use
   */
  public AccessInformationMemory(int entries, Hierarchy hierarchy, IntSupplier entryBytes) {
    tags = entries == 0 ? null : new TagArray(new CacheGeometry(entries / WAYS, WAYS, 1));
    writeBacks =
        entries == 0
            ? null
            : hierarchy.newMessageClass("aim_write_backs", "Entries that the AIM gives to memory");
    this.entryBytes = entryBytes;
  }

  public static Setting<Integer> entriesSetting(String scheme) {
    return Setting.powerOfTwo(
        scheme + ".aim-entries", 1 << 15, WAYS, 1 << 22, "Lines whose access bits the AIM holds");
  }

  /** A read vector for each core, and a valid bit and a writer's number for each byte. */
  public static int entryBytes(int cores, int lineBytes) {
    int writerBits = Integer.SIZE - Integer.numberOfLeadingZeros(cores - 1);
    return (cores + 1 + writerBits) * lineBytes / Byte.SIZE;
  }

  /**
   * Looks for the bits of a line in the shared cache, and tells whether memory had to give them.
   */
  public boolean readsMemory(long line) {
    if (!isFlagged(line)) {
      return false;
    }
    lookUps++;
    boolean missed = !use(line);
    misses += missed ? 1 : 0;
    return missed;
  }

  /** Takes bits for a line. */
  public void store(long line) {
    flag(line);
    use(line);
  }

  /**
   * Forgets all at no cost, and flags some lines, which come with the most recently used first.
   *
   * @param lookUps gives the lines whose bits were last wanted or stored here, the latest first
   */
  public void reload(LongArrayList lines, Consumer<LongConsumer> lookUps) {
    flagged.clear();
    lines.forEach((LongProcedure) this::flag);
    TagArray entries = tags;
    if (entries != null) {
      TagArray.Loader slots = entries.reload();
      LongConsumer load =
          line -> {
            if (isFlagged(line) && entries.find(line) == TagArray.ABSENT) {
              slots.load(line);
            }
          };
      lookUps.accept(load);
      lines.forEach((LongProcedure) load::accept);
    }
  }

  /** The line has left the shared cache. */
  public void drop(long line) {
    if (!isFlagged(line)) {
      return;
    }
    flagged.get(line)[wordOf(line)] &= ~(1L << line);
    if (tags != null && tags.find(line) != TagArray.ABSENT) {
      tags.remove(tags.find(line));
      writeBack();
    }
  }

  public void restartCounts() {
    lookUps = 0;
    misses = 0;
  }

  public void measure(Measurements out) {
    out.metric(
        GROUP,
        "bit_lookups",
        "Look-ups",
        Quantity.total(lookUps),
        "lines",
        "Uses of a line in the shared cache that is flagged as having access bits");
    out.metric(
        GROUP,
        "bit_lookups_in_memory",
        "In memory",
        Quantity.percent((double) misses, (double) lookUps),
        "%",
        "Look-ups that go on to memory");
  }

  private void flag(long line) {
    flagged.get(line)[wordOf(line)] |= 1L << line;
  }

  private boolean isFlagged(long line) {
    return ((flagged.get(line)[wordOf(line)] >>> line) & 1) != 0;
  }

  private static int wordOf(long line) {
    return (int) (line / Long.SIZE) & (PAGE_WORDS - 1);
  }

  private void writeBack() {
    Objects.requireNonNull(writeBacks).send(entryBytes.getAsInt());
  }

  private boolean use(long line) {
    if (tags == null) {
      return false;
    }
    int slot = tags.find(line);
    if (slot != TagArray.ABSENT) {
      tags.touch(slot);
      return true;
    }
    slot = tags.victim(line);
    if (tags.line(slot) != TagArray.NO_LINE) {
      writeBack();
    }
    tags.fill(slot, line);
    return false;
  }
}
