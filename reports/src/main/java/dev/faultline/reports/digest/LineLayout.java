package dev.faultline.reports.digest;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SharedLine.Occupant;
import dev.faultline.models.result.SharedLine.Use;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What lies in a falsely shared line. A trace has no types, so it is inferred from the bytes that
 * each thread touched, and from what the source calls them.
 */
final class LineLayout {
  private static final Pattern LAST_MEMBER = Pattern.compile("(?:\\.|->)(\\w+)(?:\\[])*$");

  /** A pair with so many times fewer misses than the costliest has no say in the cure. */
  private static final int MINOR_PAIR = 20;

  /** One side of a pair. Its name is empty if it is not the program's own. */
  private record Access(long offsets, String name) {
    static Access of(AccessSite site, SharedLine.Side side) {
      boolean inLibrary =
          site.stack().stream()
              .filter(frame -> !frame.inlined())
              .findFirst()
              .map(SourceFrame::system)
              .orElse(false);
      return new Access(side.offsets(), inLibrary ? "" : side.member());
    }
  }

  /** The costliest pair. */
  final SharedLine.Pair pair;

  /** The variable at the higher of its offsets. */
  final Occupant occupant;

  private final SharedLine line;
  private final int lineBytes;
  private final int low;
  private final int high;
  private final List<SharedLine.Pair> pairs;
  private final List<Access> accesses = new ArrayList<>();

  /** Those of the threads with a part in a false miss. Others only set up or collect. */
  private final List<Use> uses;

  LineLayout(SharedLine line, int lineBytes) {
    this.line = line;
    this.lineBytes = lineBytes;
    pair = line.pairs().get(0);
    low = Math.min(pair.offset(), pair.otherOffset());
    high = Math.max(pair.offset(), pair.otherOffset());
    occupant = occupantAt(high).orElse(new Occupant(pair.offset(), pair.variable()));
    Set<Integer> threads = new HashSet<>();
    pairs =
        line.pairs().stream().filter(each -> each.count() * MINOR_PAIR >= pair.count()).toList();
    for (SharedLine.Pair each : pairs) {
      threads.addAll(each.missed().threads());
      threads.addAll(each.took().threads());
      accesses.add(Access.of(each.access(), each.missed()));
      accesses.add(Access.of(each.other(), each.took()));
    }
    uses = line.uses().stream().filter(use -> threads.contains(use.thread())).toList();
  }

  /** Whether the costliest pair is between two variables. */
  boolean spansVariables() {
    return !occupantAt(low).orElse(occupant).equals(occupant);
  }

  /** The variables at which some pair misses or takes the line. */
  List<Variable> contended() {
    long offsets = accesses.stream().mapToLong(Access::offsets).reduce(0, (a, b) -> a | b);
    return line.variables().stream()
        .filter(each -> (bytesOf(each) & offsets) != 0)
        .map(Occupant::variable)
        .toList();
  }

  /** Whether the threads run one expression at different addresses. */
  boolean looksLikeArray() {
    String name = accesses.get(0).name;
    if (!name.isEmpty() && !accesses.get(1).name.isEmpty()) {
      return name.equals(accesses.get(1).name);
    }
    return pairs.stream()
        .anyMatch(each -> Places.full(each.access()).equals(Places.full(each.other())));
  }

  /** Whether they are members with different names, and each lies at one address. */
  boolean looksLikeStruct() {
    return !looksLikeArray() && !memberAt(low).isEmpty() && !memberAt(high).isEmpty();
  }

  /** The array's name, if it is a member of a struct; otherwise empty. */
  String memberArray() {
    String name = accesses.get(0).name;
    return name.endsWith("[]") && LAST_MEMBER.matcher(name).find()
        ? name.substring(0, name.length() - 2)
        : "";
  }

  /** The name of the member that is accessed at this offset and no other; or empty. */
  String memberAt(int offset) {
    for (Access access : accesses) {
      Matcher member = LAST_MEMBER.matcher(access.name);
      if (access.offsets == 1L << offset
          && member.find()
          && accesses.stream()
              .noneMatch(other -> other.name.equals(access.name) && !other.equals(access))) {
        return member.group(1);
      }
    }
    return "";
  }

  /** The size of the per-thread elements, or 0 if the line does not look like an array of them. */
  int stride() {
    long[] written = writtenByEach();
    int last = written.length - 1;
    if (last < 1 || looksLikeStruct()) {
      return 0;
    }
    int stride = start(written[last]) - start(written[last - 1]);
    if (stride == 0) {
      return 0;
    }
    if (last == 1) {
      // Two writers may as well be at the ends of two long shares, which go on past the line.
      int end = start(written[1]) + stride;
      boolean endsInLine = looksLikeArray() && end < lineBytes && written[1] >>> end == 0;
      return endsInLine || occupant.variable().size() == 2L * stride ? stride : 0;
    }
    // The line may begin in the middle of an element.
    for (int at = 2; at < last; at++) {
      if (start(written[at]) - start(written[at - 1]) != stride) {
        return 0;
      }
    }
    return start(written[1]) - start(written[0]) <= stride ? stride : 0;
  }

  /** Whether the threads take an array's elements in turn, so that each has several in the line. */
  boolean isInterleaved() {
    long[] written = writtenByEach();
    return looksLikeArray()
        && written.length > 1
        && written[0] >>> start(written[written.length - 1]) != 0
        && (written[0] & written[written.length - 1]) == 0;
  }

  /** The offsets at which the variable's users change, and at least one between the pair's. */
  List<Integer> boundaries() {
    List<Integer> boundaries = new ArrayList<>();
    List<Use> before = List.of();
    for (long rest = bytesOf(occupant); rest != 0; rest &= rest - 1) {
      long bit = Long.lowestOneBit(rest);
      List<Use> users =
          uses.stream().filter(use -> ((use.readMask() | use.writeMask()) & bit) != 0).toList();
      if (!users.isEmpty()) {
        if (!before.isEmpty() && !users.equals(before)) {
          boundaries.add(start(bit));
        }
        before = users;
      }
    }
    if (boundaries.stream().noneMatch(at -> at > low && at <= high)) {
      boundaries.add(high);
    }
    return boundaries.stream().sorted().distinct().toList();
  }

  /** The boundary that parts the costliest pair. */
  int mainBoundary() {
    return boundaries().stream().filter(at -> at <= high).reduce(high, (earlier, later) -> later);
  }

  /** What each thread wrote of the variable, by its first byte. */
  private long[] writtenByEach() {
    long own = bytesOf(occupant);
    long all = uses.stream().mapToLong(Use::writeMask).reduce(0, (a, b) -> a | b) & own;
    Set<Integer> starts = new HashSet<>();
    // A thread that sets up every element writes everywhere, so it tells no element from another.
    return uses.stream()
        .map(use -> use.writeMask() & own)
        .filter(bytes -> bytes != 0 && bytes != all && starts.add(start(bytes)))
        .sorted((a, b) -> start(a) - start(b))
        .mapToLong(Long::longValue)
        .toArray();
  }

  private long bytesOf(Occupant wanted) {
    long bytes = 0;
    for (int at = 0; at < lineBytes; at++) {
      bytes |= occupantAt(at).orElse(wanted).equals(wanted) ? 1L << at : 0;
    }
    return bytes;
  }

  private Optional<Occupant> occupantAt(int offset) {
    return line.variables().stream()
        .filter(each -> each.offset() <= offset)
        .reduce((earlier, later) -> later);
  }

  private static int start(long bytes) {
    return Long.numberOfTrailingZeros(bytes);
  }
}
