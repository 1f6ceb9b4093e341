# SPDX-License-Identifier: GPL-2.0
"""eping's target list, JSON, metrics and exit codes, against the peer of selftests/eping."""

from compat.frozen import FIRST, metric_facts, outcome, still_offered
from eping.peer import finish, peer
from lib import case, main
from lib.clientcheck import json_events, select


@case
def the_target_list_asks_the_same_questions():
    eping = peer().start(f"-j -c 1 --file {FIRST}/targets")
    facts = set()
    for _ in range(17):
        request = peer().request()
        facts.add(f"to {request.destination.hex()}: L bit {request.flags & 1}, "
                  f"C-Type {request.ctype}, payload {request.payload.hex()}")
        peer().reply(request, state=0 if request.flags & 1 else 2)
    events = json_events(finish(eping, 0), 0, validate=False)
    facts |= {f"target {event['target']}" for event in select(events, "statistics")}
    still_offered("targets.txt", {*facts, f"{events[-1]['targets']} targets"})


@case
def output():
    def scene(name, arguments, *answers):
        eping = peer().start(f"-j -c {len(answers) or 1} {arguments}")
        for answer in answers:
            answer(peer().request())
        return outcome(name, eping)

    def reply(**fields):
        return lambda request: peer().reply(request, **fields)

    facts = scene("up", "192.0.2.2 eth0", reply())
    facts |= scene("down", "192.0.2.2 7", reply(bits=0))
    facts |= scene("no such interface", "192.0.2.2 192.0.2.7", reply(code=2, bits=0))
    facts |= scene("neighbor", "192.0.2.2 neighbor 192.0.2.7", reply(bits=0, state=2))
    facts |= scene("too big", "192.0.2.2 eth0", lambda request: peer().error(request, 3, 4, 1400))
    facts |= scene("watched", "--watch 192.0.2.2 eth0", reply(), reply(bits=0))
    facts |= scene("silent", "-W 0.01 192.0.2.2 eth0")
    facts |= scene("unroutable", "198.51.100.1 eth0")
    eping = peer().start("--prometheus -c 1 192.0.2.2 eth0")
    peer().reply(peer().request())
    still_offered("eping.txt", facts | metric_facts(finish(eping, 0)))


main()
