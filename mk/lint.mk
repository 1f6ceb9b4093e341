# SPDX-License-Identifier: GPL-2.0
# The linters. D=FOLDERS narrows them; compiler checks remember what has passed.

LINT_DEBS := clang-format clang-tidy flake8 mypy shellcheck sparse
LINTS := lint-format lint-shell lint-python lint-tools $(STOCK_KERNELS:%=lint-modules-%)

D ?= .ci mk kmod uapi tools selftests debian
sources = $(sort $(shell find $(wildcard $(D)) -name node_modules -prune -o -type f $(1) -print))
scripts = $(shell grep -lE '^#!.*$(1)' $(call sources,-perm -u+x) /dev/null)

C_FILES = $(call sources,-name '*.[ch]' ! -name '*.mod.c')
SHELL_FILES = $(sort $(call sources,-name '*.*sh') $(call scripts,sh$$))
PYTHON_FILES = $(sort $(call sources,-name '*.py') $(call scripts,python3$$))

# Tests, and the helpers in their folders, need no type annotations.
TYPED = $(filter selftests/lib/% selftests/runner/% selftests/vm/% tools/% mk/% \
	$(HOST_BENCHES) $(GUEST_BENCHES) $(DEMOS),\
	$(filter-out $(HOST_TESTS) $(GUEST_TESTS),$(PYTHON_FILES)))

# A folder with a Kbuild holds kernel code, and so does a BPF program.
KERNEL_FOLDERS = $(addsuffix %,$(dir $(call sources,-name Kbuild)))
USER_C = $(filter-out $(KERNEL_FOLDERS) %.bpf.c,$(filter tools/%.c selftests/%.c,$(C_FILES)))

.PHONY: lint lint-packages format man tidy $(LINTS)

lint: $(LINTS)
$(LINTS): lint-packages

lint-packages:
	@mk/packages $(sort $(LINT_DEBS) $(BUILD_DEBS) $(GUEST_DEBS) $(TEST_DEBS))

format:
	clang-format -i $(C_FILES)

man:
	mk/manpage >docs/man/xecho-policy.5

lint-format:
	$(call show,FORMAT,C) $(if $(C_FILES),clang-format --dry-run --Werror $(C_FILES))

lint-shell:
	$(call show,CHECK,shell) $(if $(SHELL_FILES),shellcheck -x $(SHELL_FILES))

# One mypy a folder, since scripts in different folders share names.
lint-python:
	$(call show,FLAKE8,Python) $(if $(PYTHON_FILES),/usr/bin/python3 -m flake8 $(PYTHON_FILES))
	$(call show,MYPY,Python) status=0; $(foreach folder,$(sort $(dir $(TYPED))),\
		MYPYPATH=selftests /usr/bin/python3 -m mypy --config-file mk/mypy.ini \
		--cache-dir $(O)/lint/mypy $(filter $(folder)%,$(TYPED)) || status=1;) exit $$status

lint-tools:
	+@$(MAKE) O=$(O)/lint WERROR=1 tidy

tidy: $(if $(filter tidy,$(MAKECMDGOALS)),$(addsuffix .tidy,$(call objects,$(USER_C))))
	@:

# The object stands for the headers that the source includes.
.PRECIOUS: $(O)/obj/%.o
$(O)/obj/%.o.tidy: %.c $(O)/obj/%.o .clang-tidy
	$(call show,TIDY,$<) clang-tidy --quiet $< -- $(OWN_CFLAGS) $(TOOL_CPPFLAGS) -std=gnu11 \
		>$@ 2>&1 || { cat $@; exit 1; }

$(STOCK_KERNELS:%=lint-modules-%): lint-modules-%:
	+@$(if $(findstring kmod/,$(C_FILES)),kdir="$(call headers,$*)" && \
	mk/lint-modules "$$kdir" $(O)/lint $(if $(filter 6.1,$*),tidy))
