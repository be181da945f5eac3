#include "common.h"

static char area[1024] __attribute__((aligned(64)));
static const int mask[8] = {-1, 0, 0, -1, 0, 0, 0, 0};

int main(void) {
  SHOW("area", area);
  PART(10);
  __asm__ volatile(
      "movb $1, 1(%0)\n"
      "movq 8(%0), %%rax\n"  // never used
      "xorl %%eax, %%eax\n"
      "addl $1, 16(%0)\n"
      "lock addw $1, 20(%0)\n"
      "xchgq %%rax, 24(%0)\n"
      "lock cmpxchgl %%ecx, 32(%0)\n"
      "movl $1, %%edx\n"  // so that the next one fails
      "lock cmpxchg16b 48(%0)\n"
      "movups %%xmm0, 67(%0)\n"
      "leaq 100(%0), %%rsi\n"
      "leaq 200(%0), %%rdi\n"
      "movl $2, %%ecx\n"
      "rep movsw\n"
      "vmovdqu (%1), %%ymm1\n"
      "vmaskmovps 256(%0), %%ymm1, %%ymm0\n"
      "fldt 320(%0)\n"
      "fstp %%st(0)\n"
      "btsq %%rcx, %%rax\n"
      "rdtscp\n"
      "movb $1, 400+area(%%rip)\n"
      :
      : "r"(area), "r"(mask)
      : "rax", "rcx", "rdx", "rsi", "rdi", "xmm0", "xmm1", "memory");
  PART(11);
  return 0;
}
