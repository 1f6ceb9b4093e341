# SPDX-License-Identifier: GPL-2.0
"""All cases, in one boot. They run here, and reach the guest by its shell and its wire.

The product is never at both ends of an exchange, where a fault could cancel itself out.
"""

import importlib

from cross.machine import booted
from lib import main
from lib.ktap import file_scope

for name in "probe_responder", "clnp_responder", "eping_client", "ping8473_client", "policy_core":
    importlib.import_module(f"cross.{name}")

with file_scope():
    booted()
    main()
