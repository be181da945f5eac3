# The inner loops of the chunk codec, which Java loads. The decoder's rules find the JDK.

all: $(LIBEXEC)/libfaultline-encoder.so

$(LIBEXEC)/libfaultline-encoder.so: $(wildcard src/encoder/*) | $(LIBEXEC)
	$(CC) -std=gnu11 -O2 $(WARNINGS) -shared -fPIC -s -Wl,-z,defs \
	  -isystem "$(JDK)/include" -isystem "$(JDK)/include/linux" -o $@ $(filter %.c,$^)
