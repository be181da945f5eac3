all: $(LIBEXEC)/faultline-rehearsal

$(LIBEXEC)/faultline-rehearsal: src/rehearsal/main.c | $(LIBEXEC)
	$(CC) -std=gnu11 -O2 -g -pthread $(WARNINGS) -o $@ $<
