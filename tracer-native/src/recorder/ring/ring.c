// SPDX-License-Identifier: GPL-2.0-or-later
#include "ring/ring.h"

#include "ring/session.h"
#include "explore/control.h"

enum {
  LARGEST_RING_BYTES = 4 << 20,
  SMALLEST_RING_BYTES = 256 << 10,
  // Past the limit there may come the rest of a superblock, a record, and another superblock.
  ROOM_WORDS = RING_STEP_WORDS + 2 * MAX_SUPERBLOCK_WORDS + MAX_RECORD_WORDS + 16,
  RESOURCE_FILE_SIZE = 1,
  NAP_NANOSECONDS = 100000,
  NAPS_PER_LIFE_CHECK = 256,
  LONGEST_PERIOD = 192,
  PERIODIC_WINDOW = 1024,
  STEP_LEAD_IN = 8,  // words that may belong to a switch of threads
};

ULong *ring_cursor;
ULong *ring_limit;

static ULong *header;  // NULL while events are dropped
static ULong *words;
static ULong capacity;
static ULong lap_start;  // the position of words[0]
static ULong known_tail;
static ULong *span;  // the first word of the open RECORD_BLOCKS
static ULong discarded[ROOM_WORDS];

static ULong first_word(RecordKind kind, ULong length) { return kind | length << 32; }

static void open_span(void) { span = ring_cursor++; }

static void close_span(void) {
  if (ring_cursor == span + 1) {
    ring_cursor = span;
  } else {
    *span = first_word(RECORD_BLOCKS, ring_cursor - span - 1);
  }
}

static ULong position(void) { return lap_start + (ring_cursor - words); }

static void store_head(void) {
  if (header) __atomic_store_n(&header[HEADER_HEAD], position(), __ATOMIC_RELEASE);
}

static void detach(void) {
  if (header) VG_(am_munmap_valgrind)((Addr)header, RING_HEADER_BYTES + capacity * sizeof(ULong));
  header = NULL;
  words = discarded;
}

// A consumer that gave up before it found this ring never will find it.
static Bool consumer_remains(void) {
  return known_tail ? session_consumer_alive() : !session_closed();
}

static void wait_for_room(ULong room) {
  for (UInt naps = 0; position() + room > known_tail + capacity; naps++) {
    if (__atomic_load_n(&header[HEADER_ABANDONED], __ATOMIC_ACQUIRE) ||
        (naps % NAPS_PER_LIFE_CHECK == NAPS_PER_LIFE_CHECK - 1 && !consumer_remains())) {
      detach();
      return;
    }
    if (naps > 0) {
      struct vki_timespec nap = {0, NAP_NANOSECONDS};
      kernel_call(__NR_nanosleep, (UWord)&nap, 0, 0, 0, 0);
    }
    known_tail = __atomic_load_n(&header[HEADER_TAIL], __ATOMIC_ACQUIRE);
  }
}

static void begin_step(void) {
  if (!header) ring_cursor = discarded;
  ring_limit = ring_cursor + RING_STEP_WORDS;
  open_span();
}

// The file's pages are reserved at once: a full disk would otherwise kill the program with SIGBUS.
static void map_ring(Int fd) {
  struct vki_rlimit file_size;
  kernel_call(__NR_getrlimit, RESOURCE_FILE_SIZE, (UWord)&file_size, 0, 0, 0);
  for (SizeT bytes = LARGEST_RING_BYTES; bytes >= SMALLEST_RING_BYTES; bytes /= 4) {
    SizeT size = RING_HEADER_BYTES + bytes;
    if (size > file_size.rlim_cur) continue;  // the kernel would send SIGXFSZ
    Long result = kernel_call(__NR_fallocate, fd, 0, 0, size, 0);
    if (result < 0 && result != -VKI_ENOSPC)
      result = kernel_call(__NR_ftruncate, fd, size, 0, 0, 0);
    if (result < 0) continue;
    SysRes map =
        VG_(am_shared_mmap_file_float_valgrind)(size, VKI_PROT_READ | VKI_PROT_WRITE, fd, 0);
    if (sr_isError(map)) return;
    header = (ULong *)sr_Res(map);
    words = (ULong *)(sr_Res(map) + RING_HEADER_BYTES);
    capacity = bytes / sizeof(ULong);
    return;
  }
}

// Nobody reads the ring yet, so a command that would fill it is cut short.
static void send_argument(const HChar *text) {
  SizeT length = VG_(strlen)(text) + 1;
  if (position() + length / sizeof(ULong) > capacity / 2) return;
  for (SizeT sent = 0; sent < length; sent += MAX_TEXT_BYTES) {
    ring_text(RECORD_COMMAND, 0, 0, text + sent, length - sent);
  }
}

static void send_command(void) {
  send_argument(VG_(args_the_exename));
  for (Word i = 0; i < VG_(sizeXA)(VG_(args_for_client)); i++) {
    send_argument(*(const HChar **)VG_(indexXA)(VG_(args_for_client), i));
  }
  ring_publish();
  header[HEADER_COMMAND_END] = header[HEADER_HEAD];
}

void ring_open(Bool forked) {
  detach();
  lap_start = known_tail = 0;

  // Names sort in the order that images start. The suffix appears once the header is valid.
  HChar name[64], draft[VKI_PATH_MAX];
  VG_(sprintf)(name, "%016llx-%d", clock_nanoseconds(VKI_CLOCK_MONOTONIC), VG_(getpid)());
  VG_(strcpy)(draft, session_path(name));
  Int flags = VKI_O_RDWR | VKI_O_CREAT | VKI_O_EXCL;
  Int fd = control_traces() && session_open() ? VG_(fd_open)(draft, flags, 0600) : -1;
  if (fd >= 0) {
    kernel_call(__NR_fchmod, fd, 0600, 0, 0, 0);
    map_ring(fd);
    VG_(close)(fd);
  }
  ring_cursor = words;
  begin_step();
  if (!header) return;
  header[HEADER_MAGIC] = RING_MAGIC;
  header[HEADER_CAPACITY] = capacity;
  header[HEADER_PID] = VG_(getpid)();
  header[HEADER_FORKED] = forked;
  send_command();
  if (VG_(rename)(draft, session_path(VG_(strcat)(name, ".ring"))) != 0) {
    detach();
    begin_step();
  }
}

void ring_close(void) {
  ring_set_state(RING_FINISHED);
  detach();
  begin_step();
}

const ULong *ring_ask(RecordKind kind, UInt length) {
  ULong *answers = VG_(memset)(ring_record(kind, length), 0, length * sizeof(ULong));
  close_span();
  store_head();
  if (header) wait_for_room(capacity);
  if (!header) {
    begin_step();
    return NULL;
  }
  open_span();
  return answers;
}

void ring_advance(void) {
  close_span();
  if (header) {
    ULong left = words + capacity - ring_cursor;
    if (left < ROOM_WORDS) {
      *ring_cursor = first_word(RECORD_PADDING, left - 1);
      lap_start += capacity;
      ring_cursor = words;
    }
    store_head();
    wait_for_room(ROOM_WORDS);
  }
  begin_step();
}

void ring_shorten_step(UInt length) { ring_limit = MIN(ring_limit, ring_cursor + length); }

const ULong *ring_latest_blocks(void) { return span + 1; }

void ring_publish(void) {
  close_span();
  store_head();
  open_span();
}

void ring_set_state(RingState state) {
  ring_publish();
  if (header) __atomic_store_n(&header[HEADER_STATE], state, __ATOMIC_RELEASE);
}

void ring_count_child(void) {
  if (header) header[HEADER_CHILDREN]++;
}

Repetition ring_repetition(void) {
  const ULong *end = ring_cursor;
  const ULong *start = ring_limit - RING_STEP_WORDS + STEP_LEAD_IN;
  for (Int period = 1; period <= LONGEST_PERIOD; period++) {
    // One word may differ, and so mismatch twice: the first word of the open span is unwritten.
    Int mismatches = 0;
    const ULong *at = end - 1;
    for (; at - period >= start; at--) {
      if (*at != at[-period] && (at == end - 1 || ++mismatches > 2)) break;
    }
    if (at - period < start) return REPEATS_THROUGHOUT;
    if (end - at > PERIODIC_WINDOW) return REPEATS_AT_END;
  }
  return REPEATS_NOT;
}

ULong *ring_record(RecordKind kind, UInt length) {
  tl_assert(length < MAX_RECORD_WORDS);
  if (ring_cursor > ring_limit + MAX_SUPERBLOCK_WORDS) ring_advance();
  close_span();
  *ring_cursor = first_word(kind, length);
  ULong *contents = ring_cursor + 1;
  ring_cursor = contents + length;
  open_span();
  return contents;
}

ULong *ring_block(UInt length) {
  if (ring_cursor > ring_limit + MAX_SUPERBLOCK_WORDS) ring_advance();
  ring_cursor += length;
  return ring_cursor - length;
}

Bool ring_is_latest(const ULong *record_end) {
  return span == record_end && ring_cursor == span + 1;
}

void ring_text(RecordKind kind, ULong a, ULong b, const HChar *text, SizeT length) {
  length = MIN(length, MAX_TEXT_BYTES);
  ULong *record = ring_record(kind, 3 + (length + 7) / 8);
  record[0] = a;
  record[1] = b;
  record[2] = length;
  VG_(memcpy)(record + 3, text, length);
}
