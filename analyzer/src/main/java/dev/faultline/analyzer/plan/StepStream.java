package dev.faultline.analyzer.plan;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One thread's steps, in order of position, as variable-length numbers. */
public final class StepStream {
  private static final int PAGE_BYTES = 1 << 15;
  private static final int MAX_STEP_BYTES = 48;

  /** Makes the negative reasons of {@link Step#AWAIT} small too. */
  private static final int ARGUMENT_BIAS = 2;

  private final StepStore store;
  private final List<StepStore.Page> pages = new ArrayList<>();
  private byte[] buffer = new byte[0];
  private int length;
  private long lastPosition;

  public StepStream(StepStore store) {
    this.store = store;
  }

  /** Adds a step with its arguments, in the order that {@link Step} lists them. */
  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  public void add(long position, Step step, long first, long second, long third) {
    if (length >= PAGE_BYTES) {
      flush();
    }
    if (length + MAX_STEP_BYTES > buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * length + 2 * MAX_STEP_BYTES);
    }
    put(position - lastPosition);
    lastPosition = position;

    put(step.ordinal());
    for (int slot = 0; slot < step.arity; slot++) {
      put((slot == 0 ? first : slot == 1 ? second : third) + ARGUMENT_BIAS);
    }
  }

  /** Stores what was added. Readers see only that. */
  public void flush() {
    if (length > 0) {
      pages.add(store.keep(Arrays.copyOf(buffer, length)));
      buffer = new byte[0];
      length = 0;
    }
  }

  /** Only what was {@linkplain #flush flushed}. */
  void writeTo(DataOutput out) throws IOException {

    out.writeInt(pages.size());
    for (StepStore.Page page : pages) {
      byte[] bytes = page.load();
      out.writeInt(bytes.length);
      out.write(bytes);
    }
  }

  static StepStream readFrom(DataInput in, StepStore store) throws IOException {
    StepStream stream = new StepStream(store);

    for (int left = in.readInt(); left > 0; left--) {
      byte[] bytes = new byte[in.readInt()];
      in.readFully(bytes);
      stream.pages.add(store.keep(bytes));
    }
    return stream;
  }

  public Reader reader() {
    Reader reader = new Reader();
    reader.next();
    return reader;
  }

  private void put(long value) {
    long rest = value;
    while ((rest >>> 7) != 0) {
      buffer[length++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    buffer[length++] = (byte) rest;
  }

  /** A cursor whose fields hold the current step. */
  public final class Reader {
    /** The position once no step is left. */
    public static final long END = Long.MAX_VALUE;

    public long position;
    public Step step = Step.MARK;

    public final long[] arguments = new long[Argument.SLOTS];
    private byte[] page = new byte[0];
    private int nextPage;
    private int offset;

    public void next() {
      if (offset == page.length) {
        if (nextPage == pages.size()) {
          position = END;
          return;
        }
        page = pages.get(nextPage++).load();
        offset = 0;
      }
      position += get();
      step = Step.ofOrdinal((int) get());
      for (int slot = 0; slot < step.arity; slot++) {
        arguments[slot] = get() - ARGUMENT_BIAS;
      }
    }

    /** Whether a later step at this position is of the given kind. */
    public boolean isFollowedBy(Step wanted) {
      Reader ahead = new Reader();
      ahead.standAt(this);
      do {
        ahead.next();
      } while (ahead.position == position && ahead.step != wanted);
      return ahead.position == position;
    }

    /** Goes to where another reader of the stream is. */
    public void standAt(Reader other) {
      position = other.position;
      step = other.step;
      System.arraycopy(other.arguments, 0, arguments, 0, arguments.length);
      page =
          other.page.length == 0 && other.nextPage > 0
              ? pages.get(other.nextPage - 1).load()
              : other.page;
      nextPage = other.nextPage;
      offset = other.offset;
    }

    /** Lets go of its page. After this it only shows other readers where to stand. */
    public void retire() {
      page = new byte[0];
    }

    public long argument(Argument name) {
      return arguments[name.slot];
    }

    private long get() {
      long value = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = page[offset++];
        value |= (long) (next & 0x7f) << shift;
        if (next >= 0) {
          return value;
        }
      }
    }
  }
}
