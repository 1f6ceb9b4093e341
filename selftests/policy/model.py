# SPDX-License-Identifier: GPL-2.0
"""The policy as docs/policy.md describes it, done naively, and random lines to try it on."""

import socket

from samples import HOP, MAC, NET, source

KEY = ("type", "family", "prefix", "prefix-len", "net", "dev")
DEFAULTS = {"accept": 1, "by-name": 1, "by-description": 0, "clnp": 0, "domain": "default"}
PROBE_KINDS = ["name", "index", "address", "neighbor"]

LINKS = ["e", "eth", "eth0", "eth01", "eth1", "fifteen-letters", "lo"]
PATTERNS = LINKS + ["*", "e*", "eth*", "eth0*", "fifteen-letters*", "absent"]
# Nested, and on either side of each 64-bit word.
PREFIXES = [
    "any", "0.0.0.0/0", "10.0.0.0/8", "10.0.0.0/9", "10.1.0.0/16", "10.1.1.1/32", "10.128.0.0/9",
    "::/0", "a00::/8", "2001:db8::/32", "2001:db8::/64", "2001:db8:0:0:8000::/65",
    "2001:db8::1/128", "49/8", "4900/12", "490001/24", "49000100/32", "49" + "00" * 15 + "80/129",
    "49" + "00" * 19 + "/160",
]
SOURCES = [source(text) for text in [
    "10.1.1.1/32", "10.1.1.2/32", "10.2.0.0/32", "10.255.255.255/32", "11.0.0.0/32", "9.9.9.9/32",
    "2001:db8::1/128", "2001:db8::2/128", "2001:db8:0:0:8000::1/128", "2001:db8:1::/128",
    "a01:101::/128", "490001/24", "4900010000/40", "4910/16", "3900/16", "49" + "00" * 19 + "/160",
    "49" + "00" * 15 + "80/136",
]]


def key(line):
    return tuple(line.get(name) for name in KEY)


def _values(line):
    return {name: value for name, value in line.items() if name not in KEY}


def _specificity(line, link):
    """How closely the line names the link; -1 if it does not."""
    dev = line.get("dev", "*")
    if dev.endswith("*"):
        return len(dev) - 1 if link.startswith(dev[:-1]) else -1
    return 99 if dev == link else -1


def _bits(attributes):
    return "".join(f"{byte:08b}" for byte in attributes["prefix"])[:attributes["prefix-len"]]


class Policy:
    def __init__(self):
        self.lines = {}

    def add(self, line):
        old = self.lines.get(key(line), {})
        if line["type"] == "allow":
            line = {**line, "kinds": line["kinds"] | old.get("kinds", set())}
        self.lines[key(line)] = {**old, **line} if line["type"] == "link" else line

    def delete(self, line):
        """Returns False, with nothing changed, if the policy does not say this."""
        old, given, left = self.lines.get(key(line)), _values(line), {}
        if old is None:
            return False
        if given and line["type"] == "allow":
            if not given["kinds"] <= old["kinds"]:
                return False
            if given["kinds"] != old["kinds"]:
                left = {"kinds": old["kinds"] - given["kinds"]}
        elif given and line["type"] == "link":
            if not given.items() <= old.items():
                return False
            left = {name: value for name, value in _values(old).items() if name not in given}
        elif given and line != old:
            return False
        del self.lines[key(line)]
        if left:
            self.lines[key(line)] = {**key_only(line), **left}
        return True

    def _of_type(self, name):
        return [line for line in self.lines.values() if line["type"] == name]

    def setting(self, link, name):
        """Its value, and the line that gives it."""
        lines = [line for line in self._of_type("link")
                 if name in line and _specificity(line, link) >= 0]
        line = max(lines, key=lambda line: _specificity(line, link), default=None)
        return (line or DEFAULTS)[name], line

    def verdict(self, kind, address, link):
        """The verdict, and the line that decides."""
        if kind == "clnp":
            on, line = self.setting(link, "clnp")
        else:
            line, = self._of_type("probe") or [None]
            on = line and line["enabled"]
        if not on:
            return "off", line
        accept, line = self.setting(link, "accept")
        if not accept:
            return "not-accepted", line
        rules = [rule for rule in self._of_type("allow")
                 if kind in rule["kinds"] and _specificity(rule, link) >= 0
                 and (rule["family"] == "any" or rule["family"] == address["family"]
                      and _bits(address).startswith(_bits(rule)))]
        if not rules:
            return "not-allowed", None
        return "answered", max(rules, key=lambda r: (_specificity(r, link),
                                                     r.get("prefix-len", -1)))

    def sight(self, kind, link, target, vrfs):
        """Whether the target is found, and the line that hides it."""
        if target not in LINKS:
            return "missing", None
        if vrfs.get(link) != vrfs.get(target):
            return "other-domain", None
        (ours, our_line), (theirs, their_line) = (self.setting(x, "domain") for x in (link, target))
        if ours != theirs:
            return "other-domain", their_line or our_line
        by_name, line = self.setting(target, "by-name")
        return ("not-by-name", line) if kind == "name" and not by_name else ("visible", None)


def key_only(line):
    return {name: value for name, value in line.items() if name in KEY}


def _random_values(rng, line):
    if line["type"] == "allow":
        kinds = {"any": PROBE_KINDS + ["clnp"], "nsap": ["clnp"]}.get(line["family"], PROBE_KINDS)
        return {"kinds": set(rng.choices(kinds, k=3))}
    if line["type"] == "link":
        return {name: rng.choice(["default", "red"]) if name == "domain" else rng.choice([0, 1, 1])
                for name in rng.choices(list(DEFAULTS), k=2)}
    if line["type"] == "rate":
        return rng.choice([{"rate-total": 0}, {"rate-total": 9},
                           {"rate-total": 9, "rate-per-source": 9}])
    if line["type"] == "clnp-route":
        return rng.choice([{"via": NET}, {"via": HOP}, {"lladdr": MAC}])
    return {"enabled": rng.choice([0, 1, 1, 1])}


def _random_key(rng):
    name, = rng.choices(["allow", "link", "probe", "rate", "clnp-route"], [10, 5, 2, 1, 1])
    dev = rng.choice(PATTERNS)
    if name == "allow":
        return {"type": name, **source(rng.choice(PREFIXES)),
                **({} if dev == "*" or rng.random() < 0.4 else {"dev": dev})}
    return {"type": name, **{"link": {"dev": dev}, "clnp-route": {"dev": "lo"}}.get(name, {})}


def random_edit(rng, policy):
    """Whether to delete, and a line. A deletion is near a line that is there, and may miss."""
    deleting = bool(policy.lines) and rng.random() < 0.3
    line = key_only(rng.choice(list(policy.lines.values()))) if deleting else _random_key(rng)
    if not deleting or rng.random() < 0.8:
        line.update(_random_values(rng, line))
    return deleting, line


def _word(value):
    return value if isinstance(value, str) else "on" if value else "off"


def text(line):
    if line["type"] == "allow":
        family = {"ipv4": socket.AF_INET, "ipv6": socket.AF_INET6}.get(line["family"])
        prefix = "any"
        if "prefix" in line:
            prefix = socket.inet_ntop(family, line["prefix"]) if family else line["prefix"].hex()
            prefix += f"/{line['prefix-len']}"
        kinds = ",".join(sorted(line.get("kinds", [])))
        return f"allow {kinds} from {prefix} dev {line.get('dev', '*')}"
    if line["type"] == "link":
        return f"link {line['dev']}" + "".join(f" {n} {_word(v)}" for n, v in _values(line).items())
    if line["type"] == "clnp-route":
        via = line["via"].hex() if "via" in line else line.get("lladdr", b"").hex(":")
        return f"clnp route default {via and 'via'} {via} dev lo"
    if "rate-total" in line:
        return f"rate {line['rate-total'] or 'off'}" + " per-source 9" * ("rate-per-source" in line)
    return " ".join([line["type"], *map(_word, _values(line).values())])
