package dev.faultline.analyzer.order.walk;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A value for each thread, made at its first use. A walk may not know how many threads will come.
 */
public final class PerThread<T> {
  private final IntFunction<T> factory;
  private @Nullable Object[] values = new Object[16];

  public PerThread(IntFunction<T> factory) {
    this.factory = factory;
  }

  @SuppressWarnings("unchecked")
  public T get(int thread) {
    Object value = thread < values.length ? values[thread] : null;
    return value == null ? make(thread) : (T) value;
  }

  private T make(int thread) {
    if (thread >= values.length) {
      values = Arrays.copyOf(values, 2 * thread);
    }
    T value = factory.apply(thread);
    values[thread] = value;
    return value;
  }
}
