# SPDX-License-Identifier: GPL-2.0
# Tests, fuzzers, benchmarks and the demo. Each selftests/*/tests.mk adds files,
# by their path from the top of the tree, to these lists:
#
#   HOST_TESTS     run here, on tools built with ASan and UBSan
#   GUEST_TESTS    run as root in a guest, once for each kernel
#   HOST_BENCHES   GUEST_BENCHES
#   DEMOS          parts of "make demo"
#   FUZZERS        libFuzzer targets
#   DEMO_FILES     what the demo needs made beforehand, on the host
#   TEST_PROGRAMS  C helpers, built for whatever runs from the same folder
#
# and the Debian packages that they need to TEST_DEBS (DEMO_DEBS for the demo).
# A package that would enable a service goes in TEST_UNPACKED (DEMO_UNPACKED)
# instead: its programs are then on the tests' PATH without being installed.
# There NAME/RELEASE is another release's package; lib/unpacked.py runs that.
# A file is Python, C or an executable script. selftests/probe/query.py has the
# name probe/query, and these settings, each of which can also be given for a
# whole folder (probe-libs):
#
#   NAME-src       more sources of a C file; tools/lib is linked as an archive
#   NAME-libs      its libraries
#   NAME-cflags    flags for it and for those sources
#   NAME-programs  the tools that it runs (or none), so as to build no others,
#                  and TEST_PROGRAMS of other folders
#   NAME-kernels   the kernels that it is for, out of $(STOCK_KERNELS) and debug;
#                  a host test that names one runs only along with that kernel
#   NAME-timeout   the seconds that one case may take (300)
#   NAME-guests    a boot for each word: icount, no-ipv6, or a number of CPUs
#                  that run at once (benchmarks: 2; tests: two that take turns)
#   NAME-seeds     a fuzzer's corpus: a directory, or a script that fills $1
#   NAME-options   more options for libFuzzer

STOCK_KERNELS := 6.1 6.12 newest

GUEST_DEBS := debian-archive-keyring python3 qemu-system-x86 kmod iproute2 mount gcc-12 libelf1 pahole
SANITIZER_DEBS := clang libclang-rt-dev llvm
DEBUG_KERNEL_DEBS := bc bison flex libelf-dev libssl-dev xz-utils

# Node.js from elsewhere brings its own npm, and conflicts with Debian's.
TEST_DEBS := $(if $(wildcard selftests/*/package-lock.json selftests/*/*/package-lock.json),\
	$(if $(shell command -v npm),,npm))

include $(wildcard selftests/*/tests.mk)

KINDS := HOST_TESTS GUEST_TESTS HOST_BENCHES GUEST_BENCHES DEMOS FUZZERS TEST_PROGRAMS
DECLARED := $(sort $(foreach kind,$(KINDS),$($(kind))))

name-of = $(basename $(1:selftests/%=%))
setting = $(or $($(call name-of,$(1))-$(2)),$($(word 2,$(subst /, ,$(1)))-$(2)))

define test-program
$(call program,$(O)/test/$(call name-of,$(1)),$(1) $(call setting,$(1),src),\
	$(call setting,$(1),libs) $(if $(filter $(1),$(FUZZERS)),-fsanitize=fuzzer))
$(foreach object,$(call objects,$(1) $(call setting,$(1),src)),$(object) $(object).tidy): \
	OWN_CFLAGS := -Iselftests $(call setting,$(1),cflags)
endef
$(foreach file,$(filter %.c,$(DECLARED)),$(eval $(call test-program,$(file))))

# The runner builds what it needs, in $(O)/sanitize and $(O)/fuzz with these.
SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
ifdef FLAVOUR
override CC := clang
override CFLAGS := $(SANITIZE) $(if $(filter fuzz,$(FLAVOUR)),-fsanitize=fuzzer-no-link)
# Clang 14's ASan can collide with a position-independent program on a newer kernel.
override LDFLAGS := -no-pie
endif

.PHONY: manifest guest-packages test-packages debug-packages \
	test test-debug list vm demo shell bench fuzz

manifest:
	@: $(foreach kind,$(KINDS),$(foreach file,$($(kind)),$(info $(kind)|$(file)$(foreach \
		key,programs kernels timeout guests seeds options,|$(key)=$(call setting,$(file),$(key))))))

guest-packages:
	@mk/packages $(sort $(BUILD_DEBS) $(GUEST_DEBS) $(DEMO_DEBS))
	@$(PYTHON) -m lib.unpacked $(sort $(DEMO_UNPACKED))

test-packages:
	@mk/packages $(sort $(BUILD_DEBS) $(GUEST_DEBS) $(DEMO_DEBS) $(SANITIZER_DEBS) $(TEST_DEBS))
	@$(PYTHON) -m lib.unpacked $(sort $(DEMO_UNPACKED) $(TEST_UNPACKED))

debug-packages: test-packages
	@mk/packages $(DEBUG_KERNEL_DEBS)

RUNNER := O=$(O) $(PYTHON) -m runner
CHOICE = $(foreach kernel,$(K),--kernel $(kernel)) $(foreach name,$(T),'$(name)')
MACHINE = $(if $(CPUS),--cpus $(CPUS)) $(if $(ICOUNT),--icount)

test: $(if $(filter debug,$(K)),debug-packages,test-packages)
	@$(RUNNER).tests $(if $(J),--jobs $(J)) $(MACHINE) $(CHOICE)

test-debug: debug-packages
	@$(RUNNER).tests $(if $(J),--jobs $(J)) $(MACHINE) --kernel debug --no-host $(CHOICE)

list:
	@$(RUNNER).catalog

unexport CMD
vm: export XECHO_COMMAND = $(value CMD)
vm: guest-packages
	@$(RUNNER).command $(MACHINE) $(addprefix --kernel ,$(K)) -- sh -c "$$XECHO_COMMAND"

$(DEMO_FILES): | guest-packages

demo: guest-packages $(DEMO_FILES)
	@$(RUNNER).demo $(MACHINE) $(CHOICE)

shell: guest-packages $(DEMO_FILES)
	@$(RUNNER).demo --shell $(MACHINE) $(CHOICE)

bench: test-packages
	@$(RUNNER).bench $(MACHINE) $(CHOICE)

fuzz: test-packages
	@$(RUNNER).fuzz $(if $(J),--jobs $(J)) $(if $(RUNS),--runs $(RUNS)) \
		$(if $(SEED),--seed $(SEED)) $(foreach name,$(T),'$(name)')
