# SPDX-License-Identifier: GPL-2.0

# For building a module's source file into a userspace program.
KMOD_IN_USERSPACE = -isystem selftests/fuzz/include -Ikmod
