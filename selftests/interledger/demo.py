# SPDX-License-Identifier: GPL-2.0
"""Interledger Ping: both modes, with no connector

    ilping --- BTP over WebSocket, or ILP over HTTP --- ilpingd (test.shop)
"""

import os

from lib import Netns, tmpdir, tour
from lib.tour import say, show

CONFIG = """\
address test.shop
asset EUR 6
listen btp+ws://:7768
listen http://:7770
peer alice token-env ILPING_TOKEN url http://127.0.0.1:7771
allow return test.shop
amount max 5000
"""
BTP = "ilping -i 0.2 --via btp+ws://alice@127.0.0.1:7768"


def setup() -> Netns:
    shop = Netns("shop")
    path = tmpdir() / "ilpingd.conf"
    path.write_text(CONFIG)
    os.environ["ILPING_TOKEN"] = os.urandom(16).hex()
    shop.daemon(["ilpingd", "-f", path], "ready$")
    print("\nilpingd runs with this configuration, and the token is in $ILPING_TOKEN:\n")
    print("".join(f"    {line}\n" for line in CONFIG.splitlines()), end="", flush=True)
    return shop


def story(shop: Netns) -> None:
    say("ilping learns its address, and each ping draws a pong. No money moves unless asked.")
    show(shop, f"{BTP} -c 2 test.shop")
    say("With an amount, the pong shows what the path costs. --max-spend ends the run.")
    show(shop, f"{BTP} -c 9 --amount 1000 --max-spend 2500 test.shop")
    say("The unidirectional mode, over asynchronous HTTP.")
    show(shop, "ilping -c 1 -u --via http://127.0.0.1:7770 --listen http://:7771 --async test.shop")
    say("A Reject says who refused, and why.")
    show(shop, f"{BTP} -c 1 --amount 9000 test.shop", status=4)


tour.main(__doc__, setup, story)
