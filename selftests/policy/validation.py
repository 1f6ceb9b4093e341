# SPDX-License-Identifier: GPL-2.0
"""What the family refuses, how it says so, and from whom."""

import ctypes
import os
import struct
from errno import EINVAL, ENODEV, ENOENT, EOPNOTSUPP, EPERM, ERANGE

from lib import case, cases, eq, fixture, genl, main, note
from lib.netns import CLONE_NEWNET, CLONE_NEWUSER
from router import Client, Router, refused
from samples import EVERY_LINE, HOP, MAC, NET, PROBE_ON, allow

NOBODY = 65534
# The kernel's enum netlink_attribute_type.
POLICY_TYPES = {1: "flag", 2: "u8", 3: "u16", 4: "u32", 5: "u64", 10: "binary", 12: "string",
                13: "nest"}
POLICY_FIELDS = {1: "type", 4: "min", 5: "max", 6: "min-len", 7: "max-len", 8: "policy", 12: "mask"}
CHECK = {"kind": "name", "family": "ipv4", "source": bytes(4), "dev": "lo"}
ROUTE = {"type": "clnp-route", "dev": "eth0"}
LINK = {"type": "link", "dev": "eth0", "accept": 1}
ALLOW = allow("name", "10.0.0.0/8")

# Nothing in this file may change its policy.
router = fixture(Router)


def number(payload):
    return struct.unpack("Q" if len(payload) == 8 else "I", payload)[0]


@fixture
def kernel_policies():
    """Each command's policy index, and each policy's rules by attribute number."""
    commands, policies = {}, {}
    for message in router().control(genl.GETPOLICY, genl.DUMP):
        for command, indexes in genl.by_number(message.get(9, b"")).items():
            commands[command] = number(genl.split(indexes)[0][1])
        for index, attributes in genl.by_number(message.get(8, b"")).items():
            for attribute, rule in genl.by_number(attributes).items():
                policies.setdefault(index, {})[attribute] = {
                    POLICY_FIELDS[n]: number(value) for n, value in genl.by_number(rule).items()
                    if n in POLICY_FIELDS}
    return commands, policies


def compare_policy(index, attributes):
    spec = router().spec
    policy = kernel_policies()[1].get(index, {})
    eq(set(policy), {attribute["value"] for attribute in attributes})
    for attribute in attributes:
        rule, checks = policy[attribute["value"]], dict(attribute.get("checks", {}))
        eq(POLICY_TYPES[rule["type"]], attribute["type"], attribute["name"])
        if length := checks.pop("exact-len", None):
            checks.update({"min-len": length, "max-len": length})
        if values := spec.enums.get(attribute.get("enum"), {}).values():
            flags = attribute["enum"] in spec.flags
            checks.update({"mask": sum(values)} if flags else {"max": max(values)})
            assert flags or rule["min"] in values, attribute
        eq({name: rule.get(name) for name in checks}, checks, attribute["name"])
        if attribute["type"] == "nest":
            compare_policy(rule["policy"], spec.sets[attribute["nested-attributes"]].values())


def request_attributes(operation):
    return (operation.get("do") or operation.get("dump", {})).get("request", {}).get(
        "attributes", [])


@case
def the_kernels_attribute_policies_are_the_specs():
    spec = router().spec
    for operation in spec.operations.values():
        compare_policy(kernel_policies()[0].get(operation["value"]),
                       [spec.sets["xecho"][name] for name in request_attributes(operation)])


@case
def the_kernels_operations_and_groups_are_the_specs():
    r = router()
    family, = r.control(genl.GETFAMILY, genl.ACK)
    bits = {"do": 0x2, "dump": 0x4, "admin-perm": 0x1, "uns-admin-perm": 0x10}
    operations = [genl.by_number(nest) for nest in genl.by_number(family[6]).values()]
    eq({number(o[1]): number(o[2]) & sum(bits.values()) for o in operations},
       {o["value"]: sum(bits.get(word, 0) for word in [*o, *o.get("flags", [])])
        for o in r.spec.operations.values() if "event" not in o})
    eq(list(r.groups), [group["name"] for group in r.spec.document["mcast-groups"]["list"]])
    eq(r.version, 1)


@case
def an_operation_refuses_every_attribute_that_is_not_its_own():
    r = router()
    for name, operation in r.spec.operations.items():
        if "event" in operation:
            with refused(EOPNOTSUPP):
                r.do(name)
            continue
        strangers = {a["value"]: a["name"] for a in r.spec.sets["xecho"].values()
                     if a["name"] not in request_attributes(operation)}
        for value, stranger in {**strangers, 99: "99"}.items():
            flags = genl.DUMP if "dump" in operation else genl.ACK
            r.socket.send(r.message(name, flags, genl.attribute(value, bytes(4))))
            with refused(EINVAL, stranger):
                r.replies()
    with refused(EINVAL, "line.99"):
        r.do("line-add", line=r.spec.encode("line", PROBE_ON) + genl.attribute(99, b""))


def malformed(attribute, spec):
    """Values that the attribute's own spec rules out."""
    checks, kind = attribute.get("checks", {}), attribute["type"]
    if kind in genl.INTEGERS:
        size = struct.calcsize(genl.INTEGERS[kind])
        yield from (bytes(size - 1), bytes(size + 1))
    if "max" in checks:
        yield checks["max"] + 1
    if "enum" in attribute:
        top = max(spec.enums[attribute["enum"]].values())
        yield 2 * top if attribute["enum"] in spec.flags else top + 1
    if kind == "string":
        yield from (b"", b"unended", "x" * (checks["max-len"] + 1))
    if kind == "binary":
        yield bytes(checks.get("min-len", checks.get("exact-len", 1)) - 1)
        yield bytes(checks.get("max-len", checks.get("exact-len")) + 1)


@case
def every_attribute_is_checked_for_size_and_range():
    r = router()
    tries = [("line-add", f"line.{name}", {"line": {name: value}})
             for name, attribute in r.spec.sets["line"].items()
             for value in malformed(attribute, r.spec)]
    tries += [(operation, name, {name: value}) for operation, o in r.spec.operations.items()
              for name in request_attributes(o)
              for value in malformed(r.spec.sets["xecho"][name], r.spec)]
    assert len(tries) > 60
    for operation, path, values in tries:
        try:
            r.do(operation, **values)
        except genl.Error as error:
            assert error.errno in (EINVAL, ERANGE) and error.message, (values, error)
            eq(error.attribute, path, f"{values}: {error}")
        else:
            assert False, values


@case
def a_type_of_line_refuses_the_attributes_of_the_others():
    r, own, values = router(), {}, {}
    for line in EVERY_LINE.values():
        own.setdefault(line["type"], set()).update(line)
        values.update(line)
    eq((set(values), set(own)), (set(r.spec.sets["line"]), set(r.spec.enums["line-type"])))
    for line in {line["type"]: line for line in EVERY_LINE.values()}.values():
        for name in values.keys() - own[line["type"]]:
            with refused(EINVAL, f"line.{name}", saying="no such attribute"):
                r.do("line-add", line={**line, name: values[name]})


@case
def a_line_that_makes_no_sense_is_refused_in_words():
    for line, attribute, saying in [
        ({"type": "rate", "rate-total": 1_000_000_001}, "rate-total", "at most 1000000000"),
        ({"type": "rate", "rate-total": 5, "rate-per-source": 6}, "rate-per-source", "above"),
        ({"type": "rate", "rate-total": 0, "rate-per-source": 1}, "rate-per-source", "above"),
        ({**LINK, "dev": ""}, "dev", "not a link name"),
        ({**LINK, "dev": "eth\0x"}, "dev", "not a link name"),
        ({**LINK, "dev": "x" * 16}, "dev", "at most 15"),
        *(({**LINK, "dev": f"a{c}b"}, "dev", "or space") for c in "/: \n\udca0"),
        *(({**LINK, "domain": d}, "domain", "letters") for d in ("", "a b", "a\0b", "\udce9")),
        ({**ALLOW, "kinds": 0}, "kinds", "no kind"),
        ({**ALLOW, "kinds": {"name", "clnp"}}, "kinds", "not come from an IP"),
        (allow("name,clnp", "49/8"), "kinds", "only clnp"),
        ({**ALLOW, "family": "any"}, "prefix", "wrong size"),
        ({**ALLOW, "family": "ipv6"}, "prefix", "wrong size"),
        (allow("clnp", "4900/8"), "prefix", "wrong size"),
        ({**ALLOW, "prefix-len": 33}, "prefix-len", "longer than an address"),
        (allow("name", "10.0.0.1/31"), "prefix", "bits set past"),
        (allow("clnp", "49" * 20 + "/159"), "prefix", "bits set past"),
        ({"type": "clnp-selectors", "request-selector": 9, "reply-selector": 9},
         "reply-selector", "differ"),
        ({"type": "clnp-net", "net": b"\x49\1"}, "net", "selector 00"),
        ({"type": "clnp-net", "net": NET, "dev": "eth*"}, "dev", "not a pattern"),
        ({**ROUTE, "via": b"\x49\1"}, "via", "selector 00"),
        ({**ROUTE, "via": HOP, "lladdr": MAC}, "via", "not both"),
        ({**ROUTE, "via": HOP, "discard": True}, "discard", "no next hop"),
        ({**LINK, "clnp-mtu": 65536}, "clnp-mtu", "at most 65535"),
        ({**ROUTE, "lladdr": bytes(6)}, "lladdr", "unicast"),
        ({**ROUTE, "lladdr": b"\1" + MAC[1:]}, "lladdr", "unicast"),
    ]:
        for operation in "line-add", "line-del":
            with refused(EINVAL, f"line.{attribute}", saying=saying):
                router().do(operation, line=line)


@case
def what_is_missing_is_named():
    r = router()
    for line, names in [
        (LINK, "type dev"), (ALLOW, "family prefix prefix-len"),
        ({"type": "rate", "rate-total": 1, "rate-per-source": 1}, "rate-total"),
        ({"type": "clnp-selectors", "request-selector": 1, "reply-selector": 2},
         "request-selector reply-selector"),
        ({"type": "clnp-net", "net": NET}, "net"),
        ({"type": "clnp-neighbor", "net": NET, "dev": "e", "lladdr": MAC}, "net dev"),
        ({**ROUTE, "via": HOP, "prefix": b"\x49", "prefix-len": 8}, "dev prefix prefix-len"),
    ]:
        for name in names.split():
            with refused(EINVAL, missing=f"line.{name}"):
                r.do("line-add", line={**line, name: None})
    for line in {"type": "probe"}, {**LINK, "accept": None}, {**ALLOW, "kinds": None}, ROUTE:
        with refused(EINVAL, "line", saying="sets nothing"):
            r.do("line-add", line=line)
        with refused(ENOENT, saying="no such line"):
            r.do("line-del", line=line)
    for operation, name in [("line-add", "line"), ("line-del", "line"),
                            ("apply-commit", "transaction"), ("apply-abort", "transaction")]:
        with refused(EINVAL, missing=name):
            r.do(operation)
    with refused(EINVAL, missing="count"):
        r.do("apply-commit", transaction=r.begin())
    for name in CHECK:
        with refused(EINVAL, missing=name):
            r.do("check", **{**CHECK, name: None})


@case
def check_refuses_a_request_that_could_not_be():
    for change, errno, attribute in [
        ({"kind": 0}, EINVAL, "kind"), ({"kind": {"name", "index"}}, EINVAL, "kind"),
        ({"family": "any"}, ERANGE, "family"), ({"family": "ipv6"}, EINVAL, "source"),
        ({"source": bytes(16)}, EINVAL, "source"), ({"family": "nsap"}, EINVAL, "source"),
        ({"kind": "clnp"}, EINVAL, "source"), ({"dev": "x" * 127}, ENODEV, "dev"),
        ({"dev": "lo\0x"}, EINVAL, "dev"), ({"target": "lo\0x"}, EINVAL, "target"),
        ({"kind": "name", "target-index": 1}, EINVAL, "target-index"),
        ({"kind": "index", "target": "lo", "target-index": 1}, EINVAL, "target-index"),
        ({"kind": "index", "target-address": bytes(4)}, EINVAL, "target-address"),
        ({"kind": "address", "target-address": bytes(5)}, EINVAL, "target-address"),
        ({"kind": "name", "target-nsap": bytes(4)}, EINVAL, "target-nsap"),
    ]:
        with refused(errno, attribute):
            router().do("check", **{**CHECK, **change})


@case
def nothing_refused_has_changed_the_policy():
    with refused(EINVAL, "line"):
        router().do("line-add", line={"type": "probe"})
    eq((router().generation(), router().lines()), (0, []))


def as_nobody(ns, unshare, function):
    """Call it in a child that has left root behind and then unshared these namespaces."""
    with ns:
        child = os.fork()
        if not child:
            try:
                os.setgroups([])
                os.setresgid(NOBODY, NOBODY, NOBODY)
                os.setresuid(NOBODY, NOBODY, NOBODY)
                eq(ctypes.CDLL(None).unshare(unshare), 0, "unshare")
                function()
                os._exit(0)
            except BaseException as error:
                note(repr(error))
            finally:
                os._exit(1)
    eq(os.waitpid(child, 0)[1], 0, "the child's status")


@cases(ordinary_user=0, root_of_a_user_namespace=CLONE_NEWUSER)
def the_policy_can_be_read_but_not_changed_by(unshare):
    r = Router()
    r.apply([PROBE_ON])
    transaction = r.begin([LINK])

    def attempt():
        own = Client()
        own.subscribe("monitor")
        eq((own.lines(), list(own.links()), own.generation()), ([PROBE_ON], ["lo"], 1))
        eq(own.do("check", **CHECK)["verdict"], "not-allowed")
        # Neither on a socket of its own, nor on one that root opened.
        for client in own, r:
            for operation, values in [
                ("line-add", {"line": LINK}), ("line-del", {"line": PROBE_ON}), ("flush", {}),
                ("apply-begin", {}), ("apply-abort", {"transaction": transaction}),
                ("apply-commit", {"transaction": transaction, "count": 1}),
            ]:
                with refused(EPERM):
                    client.do(operation, **values)

    as_nobody(r.ns, unshare, attempt)
    eq((r.lines(), r.generation()), ([PROBE_ON], 1))


@case
def root_of_a_user_namespace_rules_its_own_network_and_no_other():
    r = Router()
    r.apply([PROBE_ON])

    def attempt():
        own = Client()
        eq(own.lines(), [])
        own.apply([LINK])
        own.do("line-add", line=ALLOW)
        eq(own.lines(), [LINK, ALLOW])
        with refused(EPERM):
            r.do("flush")

    as_nobody(r.ns, CLONE_NEWUSER | CLONE_NEWNET, attempt)
    eq(r.lines(), [PROBE_ON])


main()
