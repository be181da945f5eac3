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

# The programs of `make bench-check`, each built as its first line says.
.PHONY: libraries
libraries: $(patsubst libraries/%,target/%,$(basename $(wildcard libraries/*)))

BUILD_AS_STATED = $(shell sed -n 's|^// build:||p' $<) $< -o $@

target/%: libraries/%.c | target
	$(BUILD_AS_STATED)

target/%: libraries/%.cpp | target
	$(BUILD_AS_STATED)

target:
	mkdir -p $@
