# SPDX-License-Identifier: GPL-2.0

# lib/genl.py reads the netlink specs with it.
TEST_DEBS += python3-yaml
policy-programs := xechoctl
