package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.codec.ByteSink;
import dev.faultline.trace.codec.ByteSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The touches of a whole run, in order, in numbered sections. Most of a long run's go to a file.
 */
final class TouchLog implements AutoCloseable {
  private static final int TOUCHES_PER_PAGE = 1 << 15;
  private static final Outcome[] OUTCOMES = Outcome.values();
  private static final int SPILLS = 1;
  private static final int WRITES_BACK = 2;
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

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  void add(LineTouch touch) {
    sink.number(touch.slot);
    sink.signed((long) touch.region - lastRegion);
    sink.signed(touch.line - lastLine);
    put(touch.read);
    put(touch.written);
    sink.number(
        (touch.outcome.ordinal() << FLAG_BITS)
            | (touch.spills ? SPILLS : 0)
            | (touch.writesBack ? WRITES_BACK : 0)
            | (touch.splitsWord ? SPLITS_WORD : 0));
    if (touch.spills || touch.writesBack) {
      sink.signed(touch.evicted - touch.line);
    }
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

  void read(int section, Consumer<LineTouch> listener) {
    for (StepStore.Page page : sections.get(section)) {
      ByteSource source = new ByteSource(page.load());
      LineTouch touch = new LineTouch();

      while (source.hasMore()) {
        touch.slot = (int) source.number();
        touch.region += (int) source.signed();
        touch.line += source.signed();
        touch.read = bytes(source);
        touch.written = bytes(source);
        int outcome = (int) source.number();
        touch.outcome = OUTCOMES[outcome >> FLAG_BITS];
        touch.spills = (outcome & SPILLS) != 0;
        touch.writesBack = (outcome & WRITES_BACK) != 0;
        touch.splitsWord = (outcome & SPLITS_WORD) != 0;
        touch.evicted = touch.spills || touch.writesBack ? touch.line + source.signed() : 0;
        listener.accept(touch);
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
