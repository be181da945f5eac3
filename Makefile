# Faultline's entry points. `make help` lists them.

BUILD_PACKAGES := default-jdk-headless maven gcc g++ make pkg-config valgrind \
  libdw-dev libelf-dev libcapstone-dev libzstd-dev libc6-dbg
CHECK_PACKAGES := clang libomp-dev clang-format shellcheck
VERDICT_PACKAGES := libjemalloc-dev libmimalloc-dev libgoogle-perftools-dev libtbb-dev
TEST_PACKAGES := gdb dwz pigz pbzip2 zstd xz-utils x264 \
  $(VERDICT_PACKAGES) \
  memcached chromium chromium-driver strace slurmctld slurmd slurm-client munge
BENCH_PACKAGES := pigz time
LIBRARY_PACKAGES := libconcurrentqueue-dev libboost-dev libspdlog-dev libsqlite3-dev libgtest-dev
DIST_PACKAGES := dpkg-dev

PREFIX ?= /usr/local
# A shell other than bash leaves the tilde in PREFIX=~/.local alone.
INSTALLED = $(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))

MAVEN := mvn --batch-mode --no-transfer-progress
JAR := analyzer/target/faultline.jar
sources = $(shell find $(1) -name target -prune -o -type f $(2) -print)
C_SOURCES = $(call sources,tracer-native sample-traces,\( -name '*.[ch]' -o -name '*.cpp' \))
SCRIPTS = $(shell grep -lE '^.!/bin/(ba)?sh' faultline $(call sources,.ci bench packaging analyzer/src tracer-native))

.PHONY: help demo build samples check lint test test-one lint-native format bench bench-check bench-explore bench-scale bench-verdicts install uninstall dist test-debian13 clean
.NOTPARALLEL:
.DEFAULT_GOAL := build

help: ## list these targets
	@sed -n 's/^\([a-z0-9-]*\):.*## \(.*\)/  make \1\t\2/p' Makefile | expand -t 23

build: ## install missing Debian packages, and build ./faultline
	@packaging/install-packages $(BUILD_PACKAGES)
	@echo "Building Faultline"
	@rm -rf analyzer/target/lib
	@$(MAVEN) --quiet -Dmaven.test.skip=true package
	@packaging/share-classes faultline $(JAR)

samples: ## build the demo and the workloads into sample-traces/target
	@$(MAKE) --silent -C sample-traces

demo: build samples ## trace and analyse an example with a race and false sharing
	./faultline run --scheme ce,hb --out out -- sample-traces/target/wordcount

check: lint-native ## run the linters, the type checks and the quick unit tests
	$(MAVEN) --quiet -Plint -DexcludedGroups=thorough test

lint: lint-native ## run the linters and the type checks
	$(MAVEN) --quiet -Plint compile

lint-native:
	@packaging/install-packages $(BUILD_PACKAGES) $(CHECK_PACKAGES)
	@clang-format --dry-run --Werror $(C_SOURCES)
	@shellcheck $(SCRIPTS)
	@# Classes that a plain build left would not be compiled again, and so not be checked.
	@rm -rf */target/classes

test: lint-native ## run all that, and the integration tests
	@packaging/install-packages $(TEST_PACKAGES) $(BENCH_PACKAGES) $(DIST_PACKAGES)
	$(MAVEN) -Plint clean verify

ONE_TEST = $(if $(findstring IT,$(TEST)),verify -Dtest=None '-Dit.test=$(TEST)',test '-Dtest=$(TEST)')

test-one: ## run TEST=Class or TEST=Class#method
	@test -n '$(TEST)' || { echo "Name a test: make test-one TEST=CodecTest" >&2; exit 2; }
	@rm -rf */target/*-reports
	@$(MAVEN) --quiet $(ONE_TEST) $(if $(VERDICTS),'-Dverdicts=$(VERDICTS)') \
	  -Dsurefire.failIfNoSpecifiedTests=false -Dfailsafe.failIfNoSpecifiedTests=false
	@grep -sh '^Tests run' */target/*-reports/*.txt || { echo "No test is called $(TEST)" >&2; exit 2; }

format: ## lay out the Java and C sources
	$(MAVEN) --quiet spotless:apply
	@clang-format -i $(C_SOURCES)

bench: build samples ## measure beside Valgrind's tools; COMMANDS=FILE adds programs
	@packaging/install-packages $(BENCH_PACKAGES)
	@bench/run bench/workloads.txt $(if $(COMMANDS),"$(COMMANDS)") $(if $(ALL),--all "$(ALL)") \
	  $(if $(SAMPLE),--sample "$(SAMPLE)")

bench-check: build ## time check beside Helgrind; COMMANDS=FILE adds programs
	@packaging/install-packages $(BENCH_PACKAGES) $(LIBRARY_PACKAGES)
	@$(MAKE) --silent -C sample-traces libraries
	@bench/run --check bench/check.txt $(if $(COMMANDS),--check "$(COMMANDS)")

bench-explore: build samples ## time 100 tries of explore beside one check
	@packaging/install-packages $(BENCH_PACKAGES)
	@bench/run --explore bench/explore.txt $(if $(COMMANDS),--explore "$(COMMANDS)")

bench-scale: build samples ## measure ten billion accesses, and a footprint of 1 GB
	@packaging/install-packages $(BENCH_PACKAGES)
	@bench/run --scale bench/scale.txt

bench-verdicts: build ## count wrong answers beside ThreadSanitizer and Helgrind
	@packaging/install-packages clang libomp-dev libclang-rt-dev $(VERDICT_PACKAGES)
	@bench/verdicts $(if $(VERDICTS),'$(VERDICTS)')

install: build ## install under PREFIX (default /usr/local)
	@packaging/stage "$(INSTALLED)"
	@test -n "$(DESTDIR)" || packaging/share-classes "$(INSTALLED)"/lib/faultline/faultline \
	  "$(INSTALLED)"/lib/faultline/faultline.jar
	@echo "Installed $(INSTALLED)/bin/faultline"

uninstall: ## remove what `make install` put under PREFIX
	cd "$(INSTALLED)" && rm -rf bin/faultline lib/faultline share/doc/faultline \
	  share/man/man1/faultline.1.gz share/bash-completion/completions/faultline

dist: build ## make a tarball and a Debian package in dist/
	@packaging/install-packages $(DIST_PACKAGES)
	@packaging/dist dist

test-debian13: dist ## try the tarball, a build and the verdicts in a chroot of Debian 13
	@packaging/install-packages mmdebstrap
	@packaging/test-debian trixie dist/faultline-*.tar.gz $(BUILD_PACKAGES) clang libomp-dev \
	  $(VERDICT_PACKAGES)

clean: ## remove everything that was built
	rm -rf target */target dist
