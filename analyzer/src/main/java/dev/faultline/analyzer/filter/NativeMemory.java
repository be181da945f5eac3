package dev.faultline.analyzer.filter;

import dev.faultline.trace.x86.NativeFolder;
import java.lang.ref.Cleaner;
import java.util.function.LongConsumer;

/**
 * Something that the loops in tracer-native/src/filter have allocated. They are in C, where they
 * take a third of the instructions and need no warming up.
 *
 * <p>It is freed when its owner is unreachable, if not before. So a native method that uses it must
 * belong to the owner, or to an object that refers to the owner.
 */
final class NativeMemory {
  /** Without the library, as where only the jars were copied, a replay takes the slow path. */
  static final boolean AVAILABLE = loadLibrary();

  private static final Cleaner CLEANER = Cleaner.create();

  final long handle;
  private final Cleaner.Cleanable freeing;

  NativeMemory(Object owner, long handle, LongConsumer destroy) {
    this.handle = handle;
    freeing = CLEANER.register(owner, () -> destroy.accept(handle));
  }

  void free() {
    freeing.clean();
  }

  private static boolean loadLibrary() {
    try {
      System.load(NativeFolder.path().resolve("libfaultline-filter.so").toString());
      return true;
    } catch (UnsatisfiedLinkError missing) {
      return false;
    }
  }
}
