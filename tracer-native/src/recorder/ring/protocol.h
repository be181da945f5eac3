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
