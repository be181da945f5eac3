/* Each macro is a full fence with its own flag or with -DFENCED. Without, only the compiler
 * keeps the order. */
#ifndef FENCE_H
#define FENCE_H

#define FULL_FENCE() __asm__ volatile("mfence" ::: "memory")
#define NO_FENCE() __asm__ volatile("" ::: "memory")

#ifdef FENCED
#define FENCE FULL_FENCE
#else
#define FENCE NO_FENCE
#endif

#ifdef WRITER_FENCED
#define WRITER_FENCE FULL_FENCE
#else
#define WRITER_FENCE FENCE
#endif

#endif
