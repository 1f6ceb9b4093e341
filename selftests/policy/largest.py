# SPDX-License-Identifier: GPL-2.0
"""A policy of as many lines as the module takes."""

from errno import ENOSPC

from lib import case, eq, main, tmpdir
from router import Router, refused
from samples import PROBE_ON, constant


@case
def the_limit_is_reached_and_not_passed():
    r, path = Router(), tmpdir() / "policy"
    most = constant("kmod/core/draft.h", "XECHO_MAX_LINES")
    path.write_text("".join(map("clnp net %06x00\n".__mod__, range(most))))
    r.ctl(["apply", path])
    with refused(ENOSPC, saying=f"the most lines in a policy is {most}"):
        r.do("line-add", line=PROBE_ON)
    status = r.do("status-get")
    eq((status["generation"], status["count"]), (1, most))


main()
