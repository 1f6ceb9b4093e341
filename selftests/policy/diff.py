# SPDX-License-Identifier: GPL-2.0
"""What "xechoctl diff" prints. predictions.py holds it against a kernel."""

import json

from fake import canned
from lib import case, contains, eq, main
from samples import AS_SAVED, EVERY_LINE, EVERY_LINE_TEXT, PROBE_ON, allow, constant

LINKS = {"lo": {}, "mgmt0": {}, "cust0": {}, "cust1": {}, "red": {"kind": "vrf"},
         "vpn0": {"master": "red"}}
OLD = [PROBE_ON, {"type": "rate", "rate-total": 5},
       {"type": "link", "dev": "cust*", "domain": "customers"}, allow("index", "any", dev="cust*")]
NEW = """probe on
link cust0 domain customers
link vpn0 by-name off
allow index,name from any dev cust*
"""


def diff(old, text, code, options="", links=LINKS):
    return canned(f"{options} diff -", code, {"line-get": [{"line": line} for line in old]}, links,
                  input=text).stdout


@case
def as_text():
    eq(diff(OLD, NEW, 1), """\
- rate 5
- link cust* domain customers
+ link cust0 domain customers
+ link vpn0 by-name off
< allow index from any dev cust*
> allow name,index from any dev cust*
link cust1: domain customers -> default
link vpn0: by-name on -> off
becomes visible: lo mgmt0
  by name,index to requests on cust1
becomes visible: cust0
  by name to requests on cust0
becomes visible: cust1
  by name to requests on cust1
becomes hidden: cust0
  by index to requests on cust1
becomes hidden: cust1
  by index to requests on cust0
""")


@case
def as_json():
    shown = json.loads(diff(OLD, NEW, 1, "-j"))
    eq([line["text"] for line in shown["removed"]], ["rate 5", "link cust* domain customers"])
    eq([line["dev"] for line in shown["added"]], ["cust0", "vpn0"])
    eq([(pair["old"]["kinds"], pair["new"]["kinds"]) for pair in shown["changed"]],
       [(["index"], ["name", "index"])])
    was = {"domain": "default", "accept": True, "by_name": True, "by_description": False,
           "clnp": False}
    eq(shown["links"][1],
       {"ifindex": 6, "name": "vpn0", "vrf": "red", "old": was, "new": {**was, "by_name": False}})
    eq(shown["visible"][0],
       {"links": ["lo", "mgmt0"], "by": ["name", "index"], "viewers": ["cust1"], "viewer_count": 1})
    eq((len(shown["hidden"]), shown["exit_code"]), (2, 1))


@case
def the_same_policy_in_other_words_is_no_difference():
    undone = "link * domain x\ndelete link * domain x\n"
    for text in EVERY_LINE_TEXT + undone, *AS_SAVED.values():
        assert not diff(EVERY_LINE.values(), text, 0)
    eq(json.loads(diff([], "", 0, "-j")), {
        "removed": [], "added": [], "changed": [], "links": [], "visible": [], "hidden": [],
        "exit_code": 0})


@case
def all_is_whatever_the_source_can_ask():
    eq(diff([allow("name,index,address,neighbor,clnp", "any"), allow("clnp", "49/8"),
             allow("name,index,address,neighbor", "192.0.2.1/32"), allow("clnp", "490001/24")],
            "allow all from any\nallow all from 49\nallow name,all from 192.0.2.1\n"
            "allow all from 49.0001/24\n", 0), "")


@case
def a_bad_file_prints_no_difference():
    eq(diff(OLD, "rate 6\nnonsense\n", 2), "")


@case
def long_lists_are_cut_and_counted():
    links, text = {f"eth{n}": {} for n in range(300)}, "probe on\nallow index from any\n"
    named, viewers = (constant("tools/xechoctl/diff.c", name)
                      for name in ("DIFF_TEXT_NAMES_MAX", "DIFF_JSON_VIEWERS_MAX"))
    names = " ".join(list(links)[:named]) + f" and {300 - named} more\n"
    contains(diff([], text, 1, links=links), f"visible: {names}  by index to requests on {names}")
    eq(json.loads(diff([], text, 1, "-j", links))["visible"],
       [{"links": list(links), "by": ["index"], "viewers": list(links)[:viewers],
         "viewer_count": 300}])


main()
