# SPDX-License-Identifier: GPL-2.0
# Other processors. selftests/cross installs the compiler and the emulator of
# each one that is chosen.

CROSS_DEBS := debian-archive-keyring kmod libelf1 python3

TYPED += $(filter $(addprefix selftests/cross/,architectures.py build.py machine.py run.py wire.py),\
	$(PYTHON_FILES))

.PHONY: modules-arm64 test-cross

modules-arm64:
	@mk/packages $(CROSS_DEBS)
	+@O=$(O) $(PYTHON) -m cross.build arm64 $(or $(K),6.1)

test-cross:
	@mk/packages $(CROSS_DEBS) python3-jsonschema
	+@O=$(O) $(PYTHON) -m cross.run $(addprefix --arch ,$(ARCHES)) $(foreach name,$(T),'$(name)')
