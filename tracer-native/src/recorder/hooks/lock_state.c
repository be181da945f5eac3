// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/lock_state.h"

typedef struct {
  Int word, count, owner, users, kind;
} Mutex;

enum { TYPE = 3, RECURSIVE = 1, ERROR_CHECK = 2, ROBUST = 16, INHERITS = 32, DESTROYED = -1 };
enum { WRITE_PHASE = 1, UNLOCKED_SPIN = 1 };

// A look into Valgrind's map of memory costs more than the rest of the call. If the page has gone
// since, the program is about to fault in the same way.
static Bool may_read(Addr lock, SizeT size) {
  static Addr readable_pages[64];
  Addr page = VG_PGROUNDDN(lock);
  Addr *known = &readable_pages[page / VKI_PAGE_SIZE % 64];
  if (page && *known == page && VG_PGROUNDDN(lock + size - 1) == page) return True;
  if (!is_readable(lock, size)) return False;
  *known = page;
  return True;
}

static UInt mutex_state(const Mutex *mutex) {
  if (mutex->kind == DESTROYED) return LOCK_DESTROYED;
  Int type = mutex->kind & TYPE;
  Bool checks = type == RECURSIVE || type == ERROR_CHECK || (mutex->kind & (ROBUST | INHERITS));
  return (mutex->owner ? LOCK_HELD : 0) | (type == RECURSIVE ? LOCK_RECURSIVE : 0) |
         (checks ? LOCK_CHECKS_OWNER : 0) | (mutex->word && mutex->kind == type ? LOCK_HELD : 0);
}

UInt lock_traits(UInt of_call, Addr lock) {
  UInt kind = of_call & LOCK_KIND;
  if (!may_read(lock, kind == LOCK_MUTEX ? sizeof(Mutex) : sizeof(Int))) return of_call;
  if (kind == LOCK_MUTEX) return of_call | mutex_state((const Mutex *)lock);
  Int word = *(const Int *)lock;
  Bool held = kind == LOCK_SPIN ? word != UNLOCKED_SPIN : (word & ~WRITE_PHASE) != 0;
  return of_call | (held ? LOCK_HELD : 0);
}

Int mutex_owner(Addr mutex) {
  return is_readable(mutex, sizeof(Mutex)) ? ((const Mutex *)mutex)->owner : 0;
}
