SYMBOLIZER_SOURCES := $(wildcard src/symbolizer/*.c src/elf/*.c)
SYMBOLIZER_OBJECTS := $(SYMBOLIZER_SOURCES:src/%.c=target/reader/%.o)

all: $(LIBEXEC)/faultline-symbolizer target/reader/layers.txt

target/reader/layers.txt: layers $(SYMBOLIZER_OBJECTS)
	bash $^ > $@

$(SYMBOLIZER_OBJECTS): target/reader/%.o: src/%.c $(wildcard src/symbolizer/*.h src/elf/*.h)
	mkdir -p $(@D)
	$(CC) -std=gnu11 -D_GNU_SOURCE -O2 -g $(WARNINGS) -c -o $@ $<

# libstdc++ supplies the demangler.
$(LIBEXEC)/faultline-symbolizer: $(SYMBOLIZER_OBJECTS) | $(LIBEXEC)
	$(CC) -o $@ $^ -ldw -lelf -lzstd -lstdc++
