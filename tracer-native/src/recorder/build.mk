# The Valgrind tool. It links Valgrind's core, and needs no Valgrind to run.

RECORDER_SOURCES := $(wildcard src/recorder/*.c src/recorder/*/*.c src/elf/*.c)
RECORDER_HEADERS := $(wildcard src/recorder/*.h src/recorder/*/*.h src/elf/*.h)
RECORDER_OBJECTS := $(RECORDER_SOURCES:src/%.c=target/%.o)
RECORDER_CFLAGS = -std=gnu11 -O2 -g $(WARNINGS) -fno-strict-aliasing -fno-stack-protector \
  -fno-builtin -fno-pie -DVGA_amd64=1 -DVGO_linux=1 -DVGP_amd64_linux=1 \
  -DVGPV_amd64_linux_vanilla=1 -Isrc/recorder \
  -isystem $(shell pkg-config --variable=includedir valgrind)

# Functions of the core that the tool stands in front of, each as __wrap_NAME.
RECORDER_WRAPS := do_iropt_BB vgPlain_di_notify_mmap vgPlain_getrlimit \
  vgPlain_getenv vgPlain_do_syscall vgPlain_sigtimedwait_zero \
  vgModuleLocal_acquire_sched_lock vgModuleLocal_release_sched_lock \
  vgModuleLocal_get_sched_lock_owner vgPlain_gettid vgPlain_poll_signals \
  vgPlain_nuke_all_threads_except vgPlain_sigprocmask vgPlain_pre_exec_check
RECORDER_LDFLAGS = -static -no-pie -nodefaultlibs -nostartfiles -u _start \
  -Wl,-Ttext-segment=$(shell pkg-config --variable=valt_load_address valgrind) \
  $(RECORDER_WRAPS:%=-Wl,--wrap=%)

PROTOCOL_JAVA := target/generated-sources/dev/faultline/analyzer/record/ring/Protocol.java

all: $(LIBEXEC)/faultline-amd64-linux $(LIBEXEC)/valgrind-version $(PROTOCOL_JAVA) \
  target/recorder/layers.txt

target/recorder/layers.txt: layers $(RECORDER_OBJECTS)
	bash $^ > $@

$(PROTOCOL_JAVA): src/recorder/ring/protocol_to_java.awk src/recorder/ring/protocol.h
	mkdir -p $(@D)
	awk -f $^ > $@

$(RECORDER_OBJECTS): target/%.o: src/%.c $(RECORDER_HEADERS) src/recorder/build.mk
	mkdir -p $(@D)
	$(CC) $(RECORDER_CFLAGS) -c -o $@ $<

$(LIBEXEC)/faultline-amd64-linux: $(RECORDER_OBJECTS) $(LIBEXEC)/valgrind-version
	$(CC) $(RECORDER_LDFLAGS) -o $@ $(RECORDER_OBJECTS) $(shell pkg-config --libs valgrind) \
	  -lgcc-sup-amd64-linux
	objdump -d --no-show-raw-insn $@ | awk -v wraps="$(RECORDER_WRAPS)" -f src/recorder/check_wraps.awk

$(LIBEXEC)/valgrind-version: $(shell pkg-config --variable=pcfiledir valgrind)/valgrind.pc | $(LIBEXEC)
	pkg-config --modversion valgrind > $@
