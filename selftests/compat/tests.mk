# SPDX-License-Identifier: GPL-2.0
# The compatibility promise; see docs/compatibility.md.

HOST_TESTS += $(addprefix selftests/compat/,options.py uapi.py make_install.py eping_runs.py \
	multicast_runs.py icn_runs.py interledger_runs.py)
GUEST_TESTS += selftests/compat/kernel_runs.py
TEST_DEBS += python3-cryptography python3-wsproto python3-yaml

compat/uapi-programs := none
compat/eping_runs-programs := eping
compat/multicast_runs-programs := mping mpingd
compat/icn_runs-programs := icnping icnfwd
compat/interledger_runs-programs := ilping ilpingd
compat/kernel_runs-programs := xechoctl ping8473
