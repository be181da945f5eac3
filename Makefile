# Faultline's entry points. `make help` lists them.

BUILD_PACKAGES := default-jdk-headless maven gcc g++ make pkg-config valgrind \
  libdw-dev libelf-dev libcapstone-dev libzstd-dev libc6-dbg
TEST_PACKAGES := clang libomp-dev clang-format shellcheck pigz pbzip2 zstd xz-utils x264 \
  memcached chromium chromium-driver strace slurmctld slurmd slurm-client munge
BENCH_PACKAGES := pigz time
DIST_PACKAGES := dpkg-dev

PREFIX ?= /usr/local
# A shell other than bash leaves the tilde in PREFIX=~/.local alone.
INSTALLED = $(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))

MAVEN := mvn --batch-mode --no-transfer-progress
JAR := analyzer/target/faultline.jar
sources = $(shell find $(1) -name target -prune -o -type f $(2) -print)
C_SOURCES = $(call sources,tracer-native sample-traces,\( -name '*.[ch]' -o -name '*.cpp' \))
SCRIPTS = $(shell grep -lE '^.!/bin/(ba)?sh' faultline $(call sources,.ci bench packaging analyzer/src))

.PHONY: help demo build samples test lint format bench install uninstall dist test-debian13 clean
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

test: lint ## run the linters, the type checks and every test
	$(MAVEN) -Plint clean verify

lint: ## check the C and shell sources
	@packaging/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES) $(BENCH_PACKAGES) $(DIST_PACKAGES)
	@clang-format --dry-run --Werror $(C_SOURCES)
	@shellcheck $(SCRIPTS)

format: ## lay out the Java and C sources
	$(MAVEN) --quiet spotless:apply
	@clang-format -i $(C_SOURCES)

bench: build samples ## measure beside Valgrind's tools; COMMANDS=FILE adds programs
	@packaging/install-packages $(BENCH_PACKAGES)
	@bench/run bench/workloads.txt $(if $(COMMANDS),"$(COMMANDS)")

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
	@packaging/test-debian trixie dist/faultline-*.tar.gz $(BUILD_PACKAGES) clang libomp-dev

clean: ## remove everything that was built
	rm -rf target */target dist
