// SPDX-License-Identifier: GPL-2.0-or-later
// All that the recorder and its Java consumer agree on. The build derives the Java class Protocol
// from the enumerations here, so one with a name gives no values, and one without gives them all.
#pragma once

#include "core.h"

// A ring is a header page and then records of 64-bit words. A record's first word holds its kind in
// the low half and, in the high half, the number of words that follow.
enum { RING_MAGIC = 0x464c5202, RING_HEADER_BYTES = 4096 };

// The words of the header. Each side writes to cache lines of its own. A position counts words
// since the start.
enum {
  HEADER_MAGIC = 0,
  HEADER_CAPACITY = 1,
  HEADER_PID = 2,
  HEADER_FORKED = 3,
  HEADER_STATE = 4,
  HEADER_CHILDREN = 5,
  HEADER_COMMAND_END = 6,
  HEADER_HEAD = 8,
  HEADER_TAIL = 24,
  HEADER_ABANDONED = 25,
};

typedef enum { RING_RUNNING, RING_EXECUTING, RING_FINISHED } RingState;

// An event has the name and the arguments of its EventType.
typedef enum {
  EVENT_START,
  EVENT_CREATE,
  EVENT_EXIT,
  EVENT_CALL,
  EVENT_RETURN,
  EVENT_ABANDON,
  EVENT_MAP,
  EVENT_UNMAP,
  EVENT_SYSCALL,
  EVENT_READ_RANGE,
  EVENT_WRITE_RANGE,
  EVENT_SEND,
  EVENT_RECEIVE,
  EVENT_SIGNAL,
  EVENT_SIGNAL_RETURN,
  EVENT_INTEREST,
  EVENT_FUTEX,
  EVENT_TASKING,
  EVENT_BAD_DESCRIPTOR,
  EVENT_ANNOTATION,
  EVENT_THREAD_NAME,
  EVENT_DEADLOCK,
  EVENT_TURN_END,

  RECORD_BLOCKS,       // for each executed block: id << BASE_COUNT_BITS | bases, then the bases
  RECORD_PADDING,      // fills the end of the ring
  RECORD_SWITCH,       // thread
  RECORD_DEFINITION,   // BlockHeader, its InstructionRecords, its AccessRecords
  RECORD_FILE,         // bias, whether it is the main program, text
  RECORD_COMMAND,      // 0, 0, text: a piece of the arguments, each of which ends in a NUL
  RECORD_UNSUPPORTED,  // an InstructionRecord with the first bytes of what cannot run
  RECORD_UNTRACED,     // 0, 0, text: a program that is about to run without the tool
  RECORD_TURNS,        // hand-overs, nanoseconds that threads waited for their turn
  RECORD_LEFT_OUT,     // instructions that ran in code that records no blocks
  RECORD_SKIPPED,      // instructions of the region, in an image that ended before its window
  RECORD_WHAT_ORDERS,  // zeros, over which Java writes new addresses of instructions that may order
} RecordKind;

enum { BASE_COUNT_BITS = 6, MAX_BLOCK_ACCESSES = 32, NO_FILE = -1, CONSTANT_BASE = -1 };

typedef enum { EXIT_JUMP, EXIT_CALL, EXIT_RETURN } BlockExit;

// For each field of these structures, Java gets its offset in bytes, such as BLOCK_HEADER_BASES.
typedef struct {
  UChar instructions;
  UChar counted;
  UChar accesses;
  UChar bases;
  UChar exit;
  UChar unused[3];
} BlockHeader;

typedef struct {
  ULong pc;
  Int file;
  UInt length;
  UChar code[16];
} InstructionRecord;

typedef struct {
  Long offset;
  UInt size;
  UChar position;
  Char base;
  UChar write;
  UChar locked;
} AccessRecord;

// The order in which threads synchronise: as Valgrind's own long bursts have it, as on a machine
// with a core for each, or in that order and the same in every run.
typedef enum { ORDER_COARSE, ORDER_PARALLEL, ORDER_DETERMINISTIC } SynchronisationOrder;

// The table of hooked functions goes the other way, as a text file. A line holds the numbers of a
// Hook of hooks.h, in the order of its fields, and then the symbol. A name that ends in '*' is a
// pattern, for the symbols that begin so and have no line of their own.
enum { HOOK_ARGUMENTS = 3 };

typedef enum {
  SCOPE_ANYWHERE,
  SCOPE_C_LIBRARY,
  SCOPE_SOURCE_NAME,  // anywhere, and C++ names match without their parameters
} HookScope;

typedef enum {
  ROLE_CALL,
  ROLE_CALL_AMONG_THREADS,  // is left out until the process has had a second thread
  ROLE_SYNCHRONISING_CALL,  // needs the turn in a deterministic recording
  ROLE_TASKING,             // its code is that of a Tasking operation
  ROLE_ANNOTATION,          // its code is that of an Annotation, and its name may have more
  ROLE_UNRECORDED,          // only its AllocatorRole matters
  ROLE_SWITCH_POINT,        // another thread may run first, if the schedule is controlled
  ROLE_IGNORED,             // only keeps a pattern from matching
  ROLE_INTEREST_WITHIN,     // these bound the region of interest, and are not recorded as calls
  ROLE_INTEREST_BEGIN,
  ROLE_INTEREST_END,
} HookRole;

// What a function has to do with an allocator. Through the last three, one arranges for its own
// code to run later: at a thread's exit, or on a thread of its own.
typedef enum {
  NO_ALLOCATOR_ROLE,
  ALLOCATOR_ENTRY,
  ALLOCATOR_LATER_WORK,  // the hook for such code, whose name is no symbol
  CREATES_KEY,
  SETS_KEY,
  DEFERS_FIRST,
  STARTS_THIRD,
} AllocatorRole;

// Where an argument of the event comes from.
typedef enum {
  NO_ARGUMENT,
  FIRST,
  SECOND,
  THIRD,
  FOURTH,
  FIFTH,
  SIXTH,
  FIRST_TIMES_SECOND,
  SECOND_TIMES_THIRD,
  THIRD_TIMES_FOURTH,
  SECOND_IS_NULL,
  SIZE_OF_SECOND_STRING,
  SIZE_OF_SECOND_STRING_CUT_TO_THIRD,
  CONSTANT_OF_HOOK,
  THREAD_OF_FIRST,
  DEFAULT_BUFFER_SIZE,
  ONE,
  TRAITS_OF_FIRST,  // the hook's constant, and the state of that lock
  TRAITS_OF_SECOND,
  SECOND_MAKES_JOINABLE,  // of a pthread_attr_t

} ArgumentSource;

// How the event's result is made. A status becomes 0 for success and 1 for failure.
typedef enum {
  NO_RESULT,
  STATUS,
  MUTEX_STATUS,    // owner-died is a success
  BARRIER_STATUS,  // so is the serial thread's result
  POINTER,
  STORED_IF_ZERO,          // a pointer stored through the first argument, if the status is 0
  STORED_IF_NOT_NEGATIVE,  // the same, if the status is not negative
  TRUE_ON_SUCCESS,
  BOOLEAN,  // these two are no status, and stay as they are
  INTEGER,
} ResultRule;

// Where a function has the arguments that the recorder must look into, named after one that has
// them so. Most are entry points of a tasking runtime.
typedef enum {
  NO_CONVENTION,
  GNU_PARALLEL,
  GNU_TASK,
  GNU_TASKLOOP,
  GNU_DEPENDENCES,
  GNU_TARGET,
  GNU_TARGET_DATA,
  GNU_TEAMS,
  KMP_PARALLEL,
  KMP_INVOKE,
  KMP_ALLOCATE,
  KMP_TASK,
  KMP_DEPENDENT_TASK,
  KMP_TASKLOOP,
  KMP_DEPENDENCES,
  KMP_SCHEDULE,
  KMP_STATIC_LOOP,
  TBB_SPAWN,
  UNKNOWN_ENTRY,
  NAMES_THREAD,      // pthread_setname_np
  COOKIE_FUNCTIONS,  // fopencookie
  COOKIE_CALLBACK,   // the hook for the functions that it is given, whose name is no symbol
} Convention;

// The codes and facts of the trace format's Tasking that no line of the table brings.
enum {
  TASKING_RETURN = 0,
  TASKING_DEPEND = 1,
  TASKING_IMPLICIT_TASK = 5,
  TASKING_TASK_BODY = 11,
  TASKING_TASK_COPY = 12,
  TASKING_TASK_DESTRUCTOR = 13,
  TASKING_UNMODELLED = 30,
  TASKING_SPAWNED_BEGIN = 32,
  TASKING_TEAM_BODY = 34,
  TASKING_EMPTY_TASK = 35,
};
enum { DEPEND_IN = 0, DEPEND_OUT = 1, DEPEND_SET = 2 };
enum { TASK_UNDEFERRED = 1, TASK_FINAL = 2, TASK_LOOP = 4, TASK_GROUP = 8 };

// The bytes that a string routine's result depends on, named after a routine that has this shape.
typedef enum {
  NOT_A_STRING_ROUTINE,
  LIKE_STRLEN,
  LIKE_STRRCHR,
  LIKE_STRCHR,
  LIKE_MEMCHR,
  LIKE_MEMRCHR,
  LIKE_STRCMP,
  LIKE_STRCASECMP,
  LIKE_MEMCMP,
  LIKE_STRCPY,
  LIKE_STRCAT,
  LIKE_STRSPN,
  LIKE_STRPBRK,
  LIKE_STRSTR,
} StringShape;

// A controlled run takes its schedule from a file of 64-bit words that Java shares, and tells there
// what it did. These words are its header. Java writes the first group.
enum {
  CONTROL_TRACES = 0,    // 0 for a try, which has no ring
  CONTROL_SERVES = 1,    // the process forks a try for each byte on its input
  CONTROL_IS_ALONE = 2,  // the program is known to stay one process
  CONTROL_RESETS_SIGNALS = 3,
  CONTROL_PROGRAM = 4,  // the name's hash of the program that is controlled; 0 for any
  CONTROL_STRATEGY = 5,
  CONTROL_SEED = 6,
  CONTROL_DEPTH = 7,
  CONTROL_FIRST_STEP = 8,  // at which the strategy takes over
  CONTROL_USUAL_STEPS = 9,
  CONTROL_USUAL_LONG_RUNS = 10,
  CONTROL_EARLY_WAKES = 11,      // how often a sleeper may come back before ready threads have run
  CONTROL_PATIENCE_MILLIS = 12,  // with a planned thread that is in the kernel
  CONTROL_STOP_THREAD = 13,      // these three name the point at which gdb takes over
  CONTROL_STOP_SITE = 14,
  CONTROL_STOP_VISIT = 15,
  CONTROL_STOPS_AT_FAILURE = 16,
  CONTROL_HOLD_COUNT = 17,
  CONTROL_PAIR_COUNT = 18,
  CONTROL_POINT_COUNT = 19,
  CONTROL_PLANNED_COUNT = 20,
  CONTROL_CODE_COUNT = 21,  // the recorder adds to it from try to try
  // The recorder writes these, and Java clears them.
  CONTROL_CLAIMED = 32,  // by the first process of that program to start a thread
  CONTROL_PID = 33,      // of the try
  CONTROL_STOPPED_PID = 34,
  CONTROL_DEADLOCKED = 35,
  CONTROL_STEPS = 36,
  CONTROL_LONG_RUNS = 37,
  CONTROL_TAKEN_COUNT = 38,
  CONTROL_SITE_COUNT = 39,
  CONTROL_FOLLOWED = 40,  // planned turns that are over
  CONTROL_LEFT_AT = 41,   // the first one that could not be taken as planned, plus 1
  CONTROL_HEADER_END = 64,
};

// The file's tables: where each starts, how many rows it may have, and the words of a row.
enum {
  HOLDS_AT = 64,
  MAX_HOLDS = 16,
  HOLD_WORDS = 4,  // site, partner, visits to let pass, flags
  PAIRS_AT = 128,
  MAX_PAIRS = 64,
  PAIR_WORDS = 3,  // two sites that race, and the orders in which they have run
  POINTS_AT = 512,
  MAX_POINTS = 16384,  // sites at which to switch, beside calls and locked instructions
  SITES_AT = 16896,
  MAX_SITES = 4096,
  SITE_WORDS = 2,  // a site that was visited among threads, and how often
  CODE_AT = 25088,
  MAX_CODE = 65536,  // the site of each superblock that a try has translated
  CODE_SET_AT = 90624,
  CODE_SET_SLOTS = 131072,
  PLANNED_AT = 221696,
  MAX_TURNS = 65536,
  TURN_WORDS = 5,  // thread, TurnEnd, site, visit or number of yields, whether its time was up
  TAKEN_AT = 549376,
  CONTROL_WORDS = 877056,
};

// A site is an instruction's address in its file, two flags, and a hash of the file's name. That
// is 32-bit FNV-1a without its high bits, and 1 for the main program.
enum {
  SITE_SPLIT_BIT = 38,  // between the load and the store of one instruction
  SITE_CALL_BIT = 39,   // before the call that returns there
  SITE_FILE_SHIFT = 40,
  SITE_FILE_MASK = 0x7fffff,
  SITE_MAIN_PROGRAM = 1,
};

enum { HOLD_ALL = 1, HOLD_AFTER = 2, HOLD_PROMPT = 4 };
enum { FIRST_THEN_SECOND = 1, SECOND_THEN_FIRST = 2 };

typedef enum { STRATEGY_USUAL, STRATEGY_POS, STRATEGY_PCT } Strategy;

// A turn that ends at a site is a forced switch.
typedef enum { TURN_OPEN, TURN_AT_SITE, TURN_WAITS, TURN_YIELDS, TURN_EXITS } TurnEnd;
