# SPDX-License-Identifier: GPL-2.0
# "make help" lists the targets; docs/testing.md describes them.

VERSION := 0.2.0
O ?= build

# Kbuild gives O and M meanings of its own, so our command line must not reach
# it. Other sub-makes still find these variables in the environment.
MAKEOVERRIDES :=
MAKEFLAGS += --no-builtin-rules --no-print-directory

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all clean help

all: tools modules

include mk/tools.mk mk/modules.mk mk/tests.mk mk/lint.mk mk/cross.mk mk/install.mk mk/dist.mk
include mk/lint-musl.mk

clean:
	rm -rf $(O)

define HELP
make             modules and tools, under O=build; KDIR= names the kernel headers
make tools       the tools alone, which need no kernel headers
make modules     the modules alone; K=6.1, 6.12 or newest builds for a guest's kernel
make install     modules and tools, under DESTDIR and PREFIX; or install-tools
make uninstall   takes them away again, and keeps /etc/xecho
make dist        the source tarball
make deb         Debian packages, in build/deb
make demo        a tour in a guest; T=probe for one part
make shell       a shell in that guest, with the topologies up
make test        all tests, on Linux 6.12; T=probe/query:CASE and K=newest choose
make test-debug  the kernel tests on a sanitizer kernel, with line coverage
make vm CMD=...  one command in a guest; K=, CPUS= and ICOUNT=1 choose
make bench       the benchmarks; T= chooses
make fuzz        the fuzzers; T=, RUNS= and SEED= choose
make list        the names that T= takes
make lint        all linters; "make format" mends the layout of C files
make man         xecho-policy(5), from docs/policy.md
make modules-arm64  cross-builds the modules; K=6.1 or K=6.12
make test-cross     boots arm64, armhf and s390x guests; ARCHES= and T= choose
make test-install   installs, upgrades and purges the packages, and tries DKMS
make test-bare      demo, test and deb on a new Debian; DEBIAN=13, STEPS=, KEEP=1
endef

help:
	@: $(info $(HELP))
