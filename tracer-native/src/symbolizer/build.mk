SYMBOLIZER_SOURCES := $(wildcard src/symbolizer/*.c src/elf/*.c)

all: $(LIBEXEC)/faultline-symbolizer

# libstdc++ supplies the demangler.
$(LIBEXEC)/faultline-symbolizer: $(SYMBOLIZER_SOURCES) $(wildcard src/symbolizer/*.h src/elf/*.h) | $(LIBEXEC)
	$(CC) -std=gnu11 -D_GNU_SOURCE -O2 -g $(WARNINGS) -o $@ $(SYMBOLIZER_SOURCES) -ldw -lelf -lzstd -lstdc++
