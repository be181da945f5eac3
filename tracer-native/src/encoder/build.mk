# The inner loop of the chunk encoder, which Java loads. The decoder's rules find the JDK.

all: $(LIBEXEC)/libfaultline-encoder.so

$(LIBEXEC)/libfaultline-encoder.so: src/encoder/predictor.c src/encoder/build.mk | $(LIBEXEC)
	$(CC) -std=gnu11 -O2 $(WARNINGS) -shared -fPIC -s -Wl,-z,defs \
	  -isystem "$(JDK)/include" -isystem "$(JDK)/include/linux" -o $@ $<
