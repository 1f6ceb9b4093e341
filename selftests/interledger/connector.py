# SPDX-License-Identifier: GPL-2.0
"""npm's ilp-connector as test.conn, on loopback."""

import json
from pathlib import Path

from lib import Daemon, npm


def _account(plugin: str, options: dict[str, object]) -> dict[str, object]:
    return {"relation": "child", "assetCode": "XRP", "assetScale": 9, "plugin": plugin,
            "options": options, "rateLimit": {"refillPeriod": 1000, "refillCount": 10**9}}


def btp_account(port: int, token: str) -> dict[str, object]:
    return _account("ilp-plugin-btp", {
        "listener": {"secret": token, "wsOpts": {"host": "127.0.0.1", "port": port}}})


def http_account(port: int, token: str, our_port: int, reverse_token: str) -> dict[str, object]:
    return _account("ilp-plugin-http", {
        "incoming": {"port": {"host": "127.0.0.1", "port": port}, "staticToken": token},
        "outgoing": {"url": f"http://127.0.0.1:{our_port}/ilp", "staticToken": reverse_token,
                     "name": "conn"}})


def command(accounts: dict[str, dict[str, object]], spread: float) -> list[str]:
    """May install the packages, so call it before leaving the host's network."""
    config = {"ilpAddress": "test.conn", "spread": spread, "accounts": accounts,
              "initialConnectTimeout": 1}
    return [*npm.node(Path(__file__).with_name("connector.js")), json.dumps(config)]


def start(argv: list[str], ports: list[int]) -> Daemon:
    """A trial connection would make it drop the account's real one, so it is only watched."""
    def listening() -> bool:
        table = Path("/proc/thread-self/net/tcp").read_text()
        return all(f"0100007F:{port:04X} 00000000:0000 0A" in table for port in ports)

    return Daemon(argv, listening, env={"DEBUG": ""})
