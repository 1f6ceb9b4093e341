# SPDX-License-Identifier: GPL-2.0
"""Fill a directory with inputs for the fuzzers: packets, exchanges and a config file."""

import itertools
import pathlib
import sys
from types import SimpleNamespace

from wire import CCNX, FALLBACK, FORMATS, NDN, STALE, STRICT, Path, sha256

KEY = SimpleNamespace(der=b"key", sign=lambda _: b"signature")
LEFT, RIGHT, STRANGER, APP, MEMBER = (bytes([face]) for face in range(5))


def exchanges(f):
    fixed = {"nonce": b"1234"} if f is NDN else {}
    data, echo = f.data("/data/x", b"content", key=KEY, key_name="/k"), f.echo_name("/data/x", b"n")
    reply = f.reply(echo, "/far", 1, KEY, path=Path(labels=[5, 6]))
    asks = [f.interest("/data/x", **fixed), f.interest("/site/data/x", path=Path(), **fixed),
            f.interest("/data/x", digest=sha256(f.parse(data).message), **fixed),
            f.interest("/data/x", hints=["/far", "/h"], **fixed),
            f.echo("/data/x", b"n", path=Path(STRICT, [7, 1]), **fixed),
            f.echo("/data/x", b"n", path=Path(FALLBACK, [2]), no_cache=True, **fixed),
            f.echo("/r", b"n", **fixed), f.interest("/r/KEY", **fixed)]
    if f is NDN:
        asks += [f.interest("/data", prefix=True, fresh=True, token=b"t", **fixed),
                 f.echo("/data/x", b"n", parameters=f.path_tlv(Path(STRICT, [1]), 0x0a), **fixed),
                 f.command("rib/register", f.name_tlv("/data"), f.uint(108, 2), f.uint(109, 9),
                           **fixed),
                 f.command("strategy-choice/set", f.name_tlv("/data"),
                           f.tlv(107, f.name_tlv("/localhost/nfd/strategy/multicast")), **fixed),
                 f.interest(f.name("/localhost/nfd/faces/query")
                            + [(8, f.tlv(150, f.uint(105, 1), f.tlv(131, b"udp4")))],
                            prefix=True, **fixed),
                 *(f.interest(f"/localhost/nfd/{dataset}", prefix=True, **fixed) for dataset in
                   ("status/general", "rib/list", "fib/list", "strategy-choice/list"))]
        yield [(STRANGER, asks[0]),
               *((LEFT, piece) for piece in f.fragments(data, 20, headers=f.uint(832, 1)))]
        yield [(LEFT, f.data("/data/large", bytes(600), path=Path(labels=[1])))]
        yield [(LEFT, f.reply(echo, "/far", 1, KEY, trailer=f.path_tlv(Path(), 0x0a)))]
    else:
        asks += [f.interest("/data/x", key_id=sha256(KEY.der))]
        yield [(LEFT, CCNX.data(None, b"nameless", expiry=1 << 50))]
    for ask in asks:
        nack = f.nack(f.parse(ask), STALE, Path())
        yield [(STRANGER, ask), (APP, ask), (LEFT, nack), (RIGHT, data), (LEFT, reply), (APP, ask)]
    join = f.interest("/localhost/icnfwd/register/data", **fixed)
    yield [(APP, join), (MEMBER, join), (APP, asks[0]), (LEFT, f.nack(f.parse(asks[0]))),
           (MEMBER, asks[0]), (MEMBER, data)]
    yield [(APP, f.interest("/localhost/icnfwd/register/data", **fixed)), (STRANGER, asks[0]),
           (APP, data), (STRANGER, f.echo("/data/x", b"n", **fixed))]


def inputs(fuzzer):
    if fuzzer == "fuzz_config":
        text = pathlib.Path(__file__).with_name("sample.conf").read_bytes()
        return [text, *text.splitlines()]
    series = list(itertools.chain(*map(exchanges, FORMATS)))
    if fuzzer == "fuzz_forward":
        return [b"".join(itertools.chain(*steps)) for steps in series]
    return [frame for steps in series for _, frame in steps]


folder = pathlib.Path(sys.argv[1])
for content in inputs(folder.name):
    (folder / sha256(content).hex()[:16]).write_bytes(content)
