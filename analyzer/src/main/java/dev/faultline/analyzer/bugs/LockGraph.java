package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntHashSet;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.ObjectIntIdentityHashMap;
import com.carrotsearch.hppc.cursors.ObjectIntCursor;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.trace.event.LockTraits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/** Which locks were waited for under which. Only those on a cycle can be part of a deadlock. */
final class LockGraph implements Locks.Listener {
  private static final int MAX_EDGES = 1 << 20;
  private static final int SEVERAL = -1;
  private static final int FIRST_SWEEP = 64;

  /** A lock. Edges lead to the outer ones, so that nothing keeps a short-lived inner lock alive. */
  static final class Node {
    private final Locks.Lock lock;

    /** For each, the one thread that has nested the two. */
    private final ObjectIntIdentityHashMap<Node> outer = new ObjectIntIdentityHashMap<>(2);

    private int sweepAt = FIRST_SWEEP;
    private boolean hasInner;
    private boolean isListed;
    private int edgesLeft;

    Node(Locks.Lock lock) {
      this.lock = lock;
    }
  }

  private final Clues clues;

  /** Those with edges both ways. */
  private final List<Node> between = new ArrayList<>();

  private int edges;

  LockGraph(Clues clues) {
    this.clues = clues;
  }

  @Override
  public void taken(Cursor cursor, Locks.Hold hold, List<Locks.Hold> outer) {
    if (outer.isEmpty() || !LockTraits.waitForEver(hold.traits)) {
      return;
    }
    Node inner = nodeOf(hold.lock);
    for (int i = 0; i < outer.size(); i++) {
      Node held = nodeOf(outer.get(i).lock);
      int index = inner.outer.indexOf(held);
      if (!inner.outer.indexExists(index)) {
        addEdge(inner, held, hold.thread);
      } else if (inner.outer.indexGet(index) != hold.thread) {
        inner.outer.indexReplace(index, SEVERAL);
      }
    }
  }

  /**
   * The addresses of all locks on cycles, and of some between cycles; none if one thread made every
   * edge among them.
   */
  LongHashSet candidates() {
    List<Node> left = peel(peel(between, true), false);
    Set<Node> members = new HashSet<>(left);
    IntHashSet threads = new IntHashSet();
    LongHashSet addresses = new LongHashSet();
    for (Node node : left) {
      addresses.add(node.lock.subject.address());
      for (ObjectIntCursor<Node> edge : node.outer) {
        if (members.contains(edge.key)) {
          threads.add(edge.value);
        }
      }
    }
    return threads.size() > 1 || threads.contains(SEVERAL) ? addresses : new LongHashSet();
  }

  /** Removes the nodes that no edge leads to, or from, until none is left. */
  private static List<Node> peel(List<Node> nodes, boolean inwards) {
    IdentityHashMap<Node, List<Node>> successors = new IdentityHashMap<>();
    for (Node node : nodes) {
      successors.put(node, new ArrayList<>());
      node.edgesLeft = 0;
    }
    for (Node node : nodes) {
      for (ObjectIntCursor<Node> edge : node.outer) {
        if (successors.containsKey(edge.key)) {
          Objects.requireNonNull(successors.get(inwards ? edge.key : node))
              .add(inwards ? node : edge.key);
          (inwards ? node : edge.key).edgesLeft++;
        }
      }
    }
    Deque<Node> loose = new ArrayDeque<>();
    for (Node node : nodes) {
      if (node.edgesLeft == 0) {
        loose.add(node);
      }
    }
    while (!loose.isEmpty()) {
      for (Node next : Objects.requireNonNull(successors.get(loose.remove()))) {
        if (--next.edgesLeft == 0) {
          loose.add(next);
        }
      }
    }
    List<Node> left = new ArrayList<>();
    for (Node node : nodes) {
      if (node.edgesLeft > 0) {
        left.add(node);
      }
    }
    return left;
  }

  private void addEdge(Node inner, Node held, int thread) {
    if (edges >= MAX_EDGES) {
      clues.caveats.add(
          String.format(
              Locale.ROOT,
              "Only the first %,d pairs of nested locks were checked for their order.",
              MAX_EDGES));
      return;
    }
    inner.outer.put(held, thread);
    held.hasInner = true;
    edges += inner.isListed ? 1 : 0;
    list(inner);
    list(held);
    if (inner.outer.size() >= inner.sweepAt) {
      int removed =
          inner.outer.removeAll(
              (Node other, int user) -> other.lock.isGone && other.outer.isEmpty());
      edges -= inner.isListed ? removed : 0;
      inner.sweepAt = Math.max(FIRST_SWEEP, 2 * inner.outer.size());
    }
  }

  private void list(Node node) {
    if (!node.isListed && node.hasInner && !node.outer.isEmpty()) {
      node.isListed = true;
      between.add(node);
      edges += node.outer.size();
    }
  }

  private static Node nodeOf(Locks.Lock lock) {
    if (lock.node == null) {
      lock.node = new Node(lock);
    }
    return lock.node;
  }
}
