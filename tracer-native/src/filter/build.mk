# The per-access loops of the analyzer's filter, which Java loads. The decoder's rules find the JDK.

all: $(LIBEXEC)/libfaultline-filter.so

$(LIBEXEC)/libfaultline-filter.so: $(wildcard src/filter/*) | $(LIBEXEC)
	$(CC) -std=gnu11 -O2 $(WARNINGS) -shared -fPIC -fvisibility=hidden -s -Wl,-z,defs \
	  -isystem "$(JDK)/include" -isystem "$(JDK)/include/linux" -o $@ $(filter %.c,$^)
