# Builds the demo and the workloads into target/.

CFLAGS := -O2 -g -pthread -Wall -Wextra -Werror
WORKLOADS := $(patsubst workloads/%.c,target/%,$(wildcard workloads/*.c))

.PHONY: all
all: target/wordcount $(WORKLOADS)

target/wordcount: demo/wordcount.c | target
	$(CC) $(CFLAGS) $< -o $@

target/%: workloads/%.c workloads/workload.h | target
	$(CC) $(CFLAGS) $< -o $@ -lm

target/fibonacci: CFLAGS += -fopenmp

target:
	mkdir -p $@
