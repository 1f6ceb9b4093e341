# SPDX-License-Identifier: GPL-2.0
"""A namespace with the module loaded, reached by netlink and by xechoctl."""

import itertools
from contextlib import contextmanager

from lib import Netns, eq, fail, fixture, genl, modprobe
from lib.proc import words

_serial = itertools.count()
load = fixture(lambda: modprobe("xecho"))


@contextmanager
def refused(errno, attribute=None, missing=None, saying=""):
    try:
        yield
    except genl.Error as error:
        eq((error.errno, error.attribute, error.missing), (errno, attribute, missing), str(error))
        assert saying in (error.message or ""), error.message
    else:
        fail("the kernel took the request")


class Client(genl.Family):
    def __init__(self, ns=None, **options):
        super().__init__("xecho", ns, **options)

    def lines(self):
        return [message["line"] for message in self.dump("line-get")]

    def links(self):
        return {message["link"]["name"]: message["link"] for message in self.dump("link-get")}

    def generation(self):
        return self.do("status-get")["generation"]

    def begin(self, lines=()):
        """Open a transaction that holds these lines, and return its id."""
        transaction = self.do("apply-begin")["transaction"]
        if lines:
            self.socket.send(b"".join(
                self.message("line-add", 0, transaction=transaction, line=line) for line in lines))
        return transaction

    def apply(self, lines):
        self.do("apply-commit", transaction=self.begin(lines), count=len(lines))


class Router(Client):
    def __init__(self):
        load()
        self.ns = Netns(f"router{next(_serial)}")
        super().__init__(self.ns)

    def ctl(self, command, status=0, **options):
        return self.ns.run(["xechoctl", *words(command)], status, **options)
