# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += $(addprefix selftests/policy/,spec.py syntax.py output.py manual.py \
	review.py diff.py)
GUEST_TESTS += $(addprefix selftests/policy/,validation.py changes.py commands.py largest.py \
	predictions.py)
TEST_DEBS += python3-yaml python3-jsonschema
policy-programs := xechoctl
policy/largest-kernels := $(STOCK_KERNELS)

TEST_PROGRAMS += selftests/policy/canned.c
policy/canned-src = $(xechoctl-src)
policy/canned-libs = $(xechoctl-libs) \
	-Wl,--wrap=netlink_open,--wrap=netlink_request,--wrap=netlink_dump \
	-Wl,--wrap=mnl_socket_sendto,--wrap=mnl_socket_recvfrom

FUZZERS += selftests/policy/fuzz_line.c
policy/fuzz_line-src := $(addprefix tools/xechoctl/,line.c line_parse.c line_print.c \
	line_netlink.c draft.c setting.c)
policy/fuzz_line-libs := -ljson-c -lmnl
policy/fuzz_line-seeds := selftests/policy/line_seeds.py
policy/fuzz_line-options := -max_len=200
