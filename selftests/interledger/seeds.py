# SPDX-License-Identifier: GPL-2.0
"""Fills the folder in the first argument with seeds for the fuzzer that it is named after."""

import sys
from pathlib import Path

import packets
from packets import ERROR, MESSAGE, RESPONSE, TRANSFER, Btp, Fulfill, Prepare, Reject

PING = Prepare("test.node", bytes(32), packets.ECHO + b"\0" + packets.octets("g.a.b"), 7, 10**12)
CONFIG = packets.ildcp_answer("example.child", 9, "XRP")

SEEDS: dict[str, list[object]] = {
    "fuzz_ilp": [PING, PING.data, packets.pong(PING), CONFIG, CONFIG.data,
                 Prepare("peer.config", data=bytes(200), expires=0), Fulfill(bytes(32)),
                 Reject("F02", "private.x", b"no route", b"data"), Reject("T00")],
    "fuzz_btp": [packets.btp_auth("token", "user"), packets.btp_ilp(MESSAGE, 2, PING),
                 Btp(RESPONSE, 3), Btp(TRANSFER, 4, [("claim", 2, bytes(200))]),
                 Btp(ERROR, 5, code="F00", text=b"no"),
                 Btp(ERROR, 6, code="T00", when="20161231235960Z")],
    "fuzz_text": [b"btp+wss://user:to%2Fken@host.example:7768/path?q=1", b"http://:7771",
                  b"https://:token@[::1]:443/ilp", b"btp+ws://[fe80::1%25lo]:1",
                  b"42ee09c8-a6de-4ae3-8a47-4732b0cbb07b", b"websocket, Upgrade,13",
                  b"socks5h://user:pass%40@proxy.example:1080/",
                  b"HTTP/1.1 101 X\r\nUpgrade: websocket\r\nConnection: a,\r\n upgrade\r\n"
                  b"Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n",
                  b"HTTP/1.0 301\nLocation: /s3cret?%733cret\n\n",
                  b"POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"
                  b"2;a=b\r\nxy\r\n0;c\r\n\r\n"],
    "fuzz_config": [
        b"parent btp+ws://localhost proxy http://u:p@[::1]:1\nlisten http://:1 health-only\n",
        b"parent btp+wss://u:t@localhost ca-file c\nallow return any\nrate off\n",
        b"parent https://localhost token-env A reverse-token-file b async\nlisten http://:1\n",
        b"address test.a\nasset EUR 2\nlisten https://[::1]:1 cert c key k\n"
        b"peer p token-file f url http://localhost reverse-token-env R async callback http://x\n",
        b"address g.a\nparent btp+ws://localhost\nallow return g.b rate 5\n"
        b"amount min 1 max 2\nrate per-peer 1 per-return 2\nexpiry margin 1 max 2s\n"
        b"timeout setup 1 idle 2\nlimit pending 1 connections 2 message-size 5000\n"],
}

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for number, seed in enumerate(SEEDS[folder.name]):
        (folder / str(number)).write_bytes(bytes(seed))
