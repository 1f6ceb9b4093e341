# SPDX-License-Identifier: GPL-2.0
# The kernel modules, built in $(O)/kmod/RELEASE.

PYTHON := PYTHONPATH=$(CURDIR)/selftests /usr/bin/python3

KDIR ?= /lib/modules/$(shell uname -r)/build

# $(call headers,KERNEL) is shell code for the headers of a guest's kernel.
headers = $$($(PYTHON) -m vm.kernels $(1))

.PHONY: modules
modules:
	+@kdir="$(if $(K),$(call headers,$(K)),$(KDIR))" && \
	mk/kbuild "$$kdir" $(O)/kmod $(if $(WERROR),KCFLAGS=-Werror) \
		$(if $(filter debug,$(K)),GCOV_PROFILE=y)
