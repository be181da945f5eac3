# The x86 decoder that Java loads. Capstone is linked into it, so it runs without any release of it.

JDK := $(or $(JAVA_HOME),$(dir $(realpath $(shell command -v javac)))..)
DECODER_LIBS = $(firstword $(wildcard $(shell pkg-config --variable=libdir capstone)/libcapstone.a) \
  -lcapstone)

all: $(LIBEXEC)/libfaultline-decoder.so

$(LIBEXEC)/libfaultline-decoder.so: src/decoder/capstone.c src/decoder/build.mk | $(LIBEXEC)
	$(CC) -std=gnu11 -O2 $(WARNINGS) -shared -fPIC -s -Wl,--exclude-libs,ALL -Wl,-z,defs \
	  -isystem "$(JDK)/include" -isystem "$(JDK)/include/linux" $(shell pkg-config --cflags capstone) \
	  -o $@ $< $(shell pkg-config --libs-only-L capstone) $(DECODER_LIBS)
