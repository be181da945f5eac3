// SPDX-License-Identifier: GPL-2.0-or-later
// The program's threads, and the events that go into their streams.
#pragma once

#include "ring/protocol.h"

#define NO_WATCHED_SP (~(Addr)0)

typedef struct OpenCall OpenCall;

typedef struct {
  ThreadId tid;
  UInt number;
  Bool started, exiting;
  Bool spins_in_call;  // it has paused since its latest locked instruction or call

  Addr stack_low, stack_high, pointer;

  OpenCall *calls;
  UInt call_count, call_capacity;
  Addr watched_sp;  // a return or an indirect jump that takes sp above this ends a call

  Addr team_arguments;       // what libomp is about to pass to a region's function
  Bool task_has_destructor;  // of the task that libomp has just allocated

  ULong pending_send;  // a channel that is told once the system call's reads are known
  UInt burst_steps;    // how long its next burst may be
} Thread;

// The thread whose stream receives events.
extern Thread *current;

// Its watched_sp, where instrumented code can find it.
extern Addr current_watched_sp;

void threads_init(void);
Thread *thread_of(ThreadId tid);
UInt threads_live(void);
UInt threads_born(void);

// Makes a thread current.
void thread_switch(ThreadId tid);

// Gives a new thread the next number.
Thread *thread_born(ThreadId tid, Addr pointer);

// The current thread's stream is over.
void thread_ended(void);

void thread_set_pointer(Thread *thread, Addr pointer);

// The number of the latest thread with this pthread_t, or -1.
Long thread_number_of(Addr pointer);

// Forgets all threads but the one that forked, which starts afresh as thread 0.
void threads_after_fork(ThreadId tid);

void emit0(RecordKind kind);
void emit1(RecordKind kind, ULong a);
void emit2(RecordKind kind, ULong a, ULong b);
void emit3(RecordKind kind, ULong a, ULong b, ULong c);
void emit4(RecordKind kind, ULong a, ULong b, ULong c, ULong d);
void emit_pending_send(void);

// It does nothing for an unknown thread, or a name that is too long to be set.
void emit_thread_name(Long number, Addr name);
