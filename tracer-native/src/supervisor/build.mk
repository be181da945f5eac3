SUPERVISOR_SOURCES := $(wildcard src/supervisor/*.c)

all: $(LIBEXEC)/faultline-supervisor

$(LIBEXEC)/faultline-supervisor: $(SUPERVISOR_SOURCES) $(wildcard src/supervisor/*.h) | $(LIBEXEC)
	$(CC) -std=gnu11 -D_GNU_SOURCE -O2 -g $(WARNINGS) -o $@ $(SUPERVISOR_SOURCES)
