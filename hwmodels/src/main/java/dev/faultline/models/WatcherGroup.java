package dev.faultline.models;

import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.UnitMemory;
import java.util.Arrays;
import java.util.Map;

/** Lets watchers share a replay, as one scheme that never steers it. */
public final class WatcherGroup implements Scheme, UnitListener, WarmsUp {
  private Watcher[] members;

  public WatcherGroup(Watcher... members) {
    this.members = members.clone();
  }

  public void add(Watcher member) {
    members = Arrays.copyOf(members, members.length + 1);
    members[members.length - 1] = member;
  }

  /** The member hears nothing more, not even {@link #finish}. */
  public void remove(Watcher member) {
    members = Arrays.stream(members).filter(other -> other != member).toArray(Watcher[]::new);
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    for (Watcher member : members) {
      member.access(thread, batch, from, to);
    }
    return to;
  }

  @Override
  public void endRegion(ModelThread thread) {
    for (Watcher member : members) {
      member.endRegion(thread);
    }
  }

  @Override
  public void threadStarted(ModelThread thread) {
    for (Watcher member : members) {
      member.threadStarted(thread);
    }
  }

  @Override
  public void threadEnded(ModelThread thread) {
    for (Watcher member : members) {
      member.threadEnded(thread);
    }
  }

  @Override
  public void fork(ModelThread parent, int child) {
    for (Watcher member : members) {
      member.fork(parent, child);
    }
  }

  @Override
  public void join(ModelThread thread, int child) {
    for (Watcher member : members) {
      member.join(thread, child);
    }
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    for (Watcher member : members) {
      member.acquire(thread, object);
    }
  }

  @Override
  public void release(ModelThread thread, int object) {
    for (Watcher member : members) {
      member.release(thread, object);
    }
  }

  @Override
  public void lock(ModelThread thread, int object, long site) {
    for (Watcher member : members) {
      member.lock(thread, object, site);
    }
  }

  @Override
  public void unlock(ModelThread thread, int object, long site) {
    for (Watcher member : members) {
      member.unlock(thread, object, site);
    }
  }

  @Override
  public void reset(int object) {
    for (Watcher member : members) {
      member.reset(object);
    }
  }

  @Override
  public void fence(ModelThread thread) {
    for (Watcher member : members) {
      member.fence(thread);
    }
  }

  @Override
  public void systemCall(ModelThread thread) {
    for (Watcher member : members) {
      member.systemCall(thread);
    }
  }

  @Override
  public void forget(long address, long length) {
    for (Watcher member : members) {
      member.forget(address, length);
    }
  }

  @Override
  public void implied(ModelThread thread, Implied kind, long address, long length, long site) {
    for (Watcher member : members) {
      member.implied(thread, kind, address, length, site);
    }
  }

  @Override
  public void contextSwitch(ModelThread out, ModelThread in) {
    for (Watcher member : members) {
      member.contextSwitch(out, in);
    }
  }

  @Override
  public void runs(ThreadView thread, int unit, int home) {
    for (Watcher member : members) {
      if (member instanceof UnitListener listener) {
        listener.runs(thread, unit, home);
      }
    }
  }

  @Override
  public void memory(ThreadView thread, UnitMemory kind, long address, long length) {
    for (Watcher member : members) {
      if (member instanceof UnitListener listener) {
        listener.memory(thread, kind, address, length);
      }
    }
  }

  @Override
  public void unitAcquire(ThreadView thread, int object) {
    for (Watcher member : members) {
      if (member instanceof UnitListener listener) {
        listener.unitAcquire(thread, object);
      }
    }
  }

  @Override
  public void unitRelease(ThreadView thread, int object) {
    for (Watcher member : members) {
      if (member instanceof UnitListener listener) {
        listener.unitRelease(thread, object);
      }
    }
  }

  @Override
  public void finish() {
    for (Watcher member : members) {
      member.finish();
    }
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    for (Watcher member : members) {
      if (member instanceof WarmsUp counting) {
        counting.restartCounts(cycle, instructions);
      }
    }
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    for (Watcher member : members) {
      member.measure(out);
    }
  }
}
