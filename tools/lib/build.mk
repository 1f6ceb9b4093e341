# SPDX-License-Identifier: GPL-2.0
BUILD_DEBS += libevent-dev libjson-c-dev libmnl-dev

# Without this, stat() in 32-bit glibc fails for a file with a 64-bit inode number.
TOOL_CPPFLAGS += -D_FILE_OFFSET_BITS=64
