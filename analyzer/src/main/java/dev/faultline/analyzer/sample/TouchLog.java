package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.codec.ByteSink;
import dev.faultline.trace.codec.ByteSource;
import java.util.ArrayList;
import java.util.List;

/**
 * The touches of a whole run, in order, in numbered sections. Most of a long run's go to a file.
 */
final class TouchLog implements AutoCloseable {
  /** Hears a section. */
  interface Listener {
    void add(LineTouch touch);

    /** These lines begin a new life. */
    default void forget(long firstLine, long lines) {}
  }

  private static final int TOUCHES_PER_PAGE = 1 << 15;

  // The first number of a record holds these flags, below the core of a touch.
  private static final int FORGETS = 1;
  private static final int INTERRUPTS = 2;
  private static final int SPLITS_WORD = 4;
  private static final int FLAG_BITS = 3;

  private static final int NO_BYTES = Long.SIZE;
  private static final int ALL_BYTES = Long.SIZE + 1;

  private final StepStore store = new StepStore();
  private final List<List<StepStore.Page>> sections = new ArrayList<>();
  private final ByteSink sink = new ByteSink();
  private List<StepStore.Page> pages = new ArrayList<>();
  private int touches;
  private int lastRegion;
  private long lastLine;

  void forget(long firstLine, long lines) {
    sink.number(FORGETS);
    sink.number(firstLine);
    sink.number(lines);
  }

  void add(LineTouch touch) {
    sink.number(
        (touch.core << FLAG_BITS)
            | (touch.interrupts ? INTERRUPTS : 0)
            | (touch.splitsWord ? SPLITS_WORD : 0));
    sink.number(touch.slot);
    sink.signed((long) touch.region - lastRegion);
    sink.signed(touch.line - lastLine);

    put(touch.read);
    put(touch.written);

    lastRegion = touch.region;
    lastLine = touch.line;
    if (++touches == TOUCHES_PER_PAGE) {
      endPage();
    }
  }

  void endSection() {
    endPage();
    sections.add(pages);
    pages = new ArrayList<>();
  }

  void read(int section, Listener listener) {
    for (StepStore.Page page : sections.get(section)) {
      ByteSource source = new ByteSource(page.load());
      LineTouch touch = new LineTouch();

      while (source.hasMore()) {
        int head = (int) source.number();
        if (head == FORGETS) {
          listener.forget(source.number(), source.number());
          continue;
        }
        touch.core = head >>> FLAG_BITS;
        touch.interrupts = (head & INTERRUPTS) != 0;
        touch.splitsWord = (head & SPLITS_WORD) != 0;
        touch.slot = (int) source.number();
        touch.region += (int) source.signed();
        touch.line += source.signed();

        touch.read = bytes(source);
        touch.written = bytes(source);
        listener.add(touch);
      }
    }
  }

  @Override
  public void close() {
    store.close();
  }

  private void endPage() {
    pages.add(store.keep(sink.toArray()));
    sink.clear();
    touches = 0;
    lastRegion = 0;
    lastLine = 0;
  }

  private void put(long bytes) {
    int first = bytes == -1 ? ALL_BYTES : ByteMasks.first(bytes);
    sink.number(first);
    if (first < NO_BYTES) {
      sink.number(bytes >>> first);
    }
  }

  private static long bytes(ByteSource source) {
    int first = (int) source.number();
    return first < NO_BYTES ? source.number() << first : first == ALL_BYTES ? -1 : 0;
  }
}
