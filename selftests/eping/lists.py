# SPDX-License-Identifier: GPL-2.0
"""Target lists as people save them. No proxy has a route, so nothing is sent."""

import re

from lib import ROOT, Netns, case, cases, contains, eq, fixture, main
from lib.clientcheck import json_events, select

ROWS = [("192.0.2.2", "lo"), ("192.0.2.2", "Port 2"), ("2001:db8::2", "7"),
        ("192.0.2.3", "neighbor 192.0.2.7")]
TARGETS = ["192.0.2.2 name lo", "192.0.2.2 name Port 2", "2001:db8::2 index 7",
           "192.0.2.3 neighbor 192.0.2.7"]


@fixture
def host():
    return Netns("host")


def statistics(text):
    output = host().run("eping -qj -c 1 -F -", 2, input=text).stdout
    return select(json_events(output, 2), "statistics")


def targets(text):
    return [e["target"] for e in statistics(text)]


def table(head, row):
    return head + "".join(row.format(*cells) for cells in ROWS)


@cases(commas=table("", "{},{}\n"),
       semicolons=table("sep=;\r\n", "{} ; {};;\r\n"),
       tabs=table("Router\tInterface\n", "{}\t{}\n"),
       quoted=table('"Host","Port"\n', '"{}","{}"\n'),
       titles=table("Router interfaces\nExported,today\n,,\nproxy,target\n", "{},{}\n,,\n"),
       columns=table("#;Site;Link;Notes;Proxy\n", '1;a,b;{1};"two;\nlines ""x""";{0}\n'),
       comments=table("# proxy,target\n", "{},{} # why\n"),
       joined=table("proxy,target\n", "{},{}\nproxy,target\n"),
       excel=table("Proxy\tInterface\r\n", "{}\u00a0\t{}\r\n").encode("utf-16"),
       code_page=table("Ger\u00e4te\nproxy;port;ort\n", "{};{};K\u00f6ln\n").encode("cp1252"))
def a_table_gives_the_targets_of_a_clean_list(text):
    eq(targets(text), TARGETS)


@case
def a_heading_or_a_cell_can_say_the_kind():
    eq(targets("router,ifName,ifIndex\n::2,7,8\n::2,Uplink #1\n"),
       ["::2 name 7", "::2 name Uplink #1"])
    eq(targets('host,index\n::2,"1-2,9"\n'), ["::2 index 1", "::2 index 2", "::2 index 9"])
    eq(targets("ip;neighbour\n::2;::7\n"), ["::2 neighbor ::7"])
    eq(targets("::2,name,7\n::2,name 8\n"), ["::2 name 7", "::2 name 8"])


@case
def other_columns_are_labels():
    eq([e["detail"].get("labels") for e in statistics(
        'Site,proxy,port,Rack (row),job,,2nd,site\nA,::2,lo,"1,2",b,c,d,e\n,::2,eth0\n')],
       [{"site": "A", "rack_row": "1,2", "list_job": "b", "column_6": "c", "list_2nd": "d",
         "column_8": "e"}, None])
    eq(statistics("proxy,port,rack\n::2,lo,Row # 2\n")[0]["detail"]["labels"], {"rack": "Row # 2"})
    eq(targets("proxy,port,role,kind\nr1,lo,router,link\n"), ["r1 name lo"])


@case
def plain_lists_keep_their_meaning():
    for text, wanted in {
        "::2\teth0\t\teth1 2\tlo 3\twan lan": ["name eth0", "name eth1", "index 2", "name lo",
                                               "index 3", "name wan", "name lan"],
        "::2\tname eth0\tindex 1,3\t# Port 2, spare": ["name eth0", "index 1", "index 3"],
        '::2\t"Port 2" "a,b" name c;d': ["name Port 2", "name a,b", "name c;d"],
        "::2 port 2": ["name port", "index 2"],
        "\t::2\t# itself\n::2\tlo\t": ["address ::2", "name lo"],
        "::2 lo\n::2\t\n": ["name lo", "address ::2"],
        "::2\twan 3\tWAN LAN\tGi0/1 Gi0/2": ["name wan", "index 3", "name WAN", "name LAN",
                                             "name Gi0/1", "name Gi0/2"],
        "proxy interface\n::2 lo": ["name lo"],
    }.items():
        eq(targets(text), [f"::2 {target}" for target in wanted], text)
    for text in "router name wan", "router\tname\twan", "host\tindex\t7", "switch\teth0\tport":
        eq(targets(text)[0].split()[0], text.split()[0], text)


@case
def what_is_unclear_is_refused_with_its_line():
    for text, message in {
        "::2,lo\n::2,\n": "2: the cell for the target is empty",
        "::2,lo\n,lo\n": "2: the cell for the proxy is empty",
        "::2\tlo\n::3\t\n": "2: the cell for the target is empty",
        "::2\tlo\n\teth0\n": "2: the cell for the proxy is empty",
        "proxy,port,site\n::2,,A\n": "2: the cell for the target is empty",
        "proxy\tport\n::2\n": "2: the cell for the target is empty",
        "::2\tPort 2\n": '1: "Port 2" could be one name or several targets',
        "::2\tUplink to core\n": '1: "Uplink to core" could be one name',
        "::2\tPort-channel 1\n": '1: "Port-channel 1" could be one name',
        "::2\tLAN A\n": '1: "LAN A" could be one name',
        "::2\tGi0/1 uplink\n": '1: "Gi0/1 uplink" could be one name',
        "::2\t\n::3\t\n": "1: the cell for the target is empty",
        "Core links\n::2\tlo\n": "1: this could be a title or a host",
        "proxy,port\n#N/A,eth0\n": "2: this could be a comment or a row",
        "id,proxy,port\n#4711,::2,eth0\n": "2: this could be a comment or a row",
        "r1,eth0\nproxy,port\n::2,lo\n": "1: this could be a title or a target",
        "gateway,wan\nproxy,port\n::2,lo\n": "1: this could be a title or a target",
        "proxy,port\n::2,Port # 2\n": '2: the # after "Port" could begin a comment',
        "::2,Port # 2\n": '1: the # after "Port" could begin a comment',
        "Router,Uplink\n::2,lo\n": "1: this header row names no column of targets",
        "Router\tUplink\n::2\tlo\n": "1: this header row names no column of targets",
        "Name,IP\ncore1,::2\n": '1: the column "Name" could name routers or interfaces',
        "::2,eth0,London\n": "1: 3 cells, and no header row",
        "proxy,port\n::2,a,b\n": "2: 3 cells, but the header in line 1 has 2",
        "Core links\n::2,lo\n": "1: expected PROXY,TARGET as in line 2",
        "proxy,port\n::2,lo\nTotal links,1\n": "3: expected a proxy's address or host name",
        "proxy,port\n::2,lo\nport,proxy\nlo,::2\n": "3: a header row that differs",
        "::2,lo\nproxy,port\n": "2: a header row that differs",
        "proxy,site\n::2,Oslo\n": "1: this header row names no column of targets",
        "proxy,port,link\n": '1: the columns "port" and "link" mean the same',
        "proxy port site\n::2 lo A\n": "1: a header row needs commas",
        'proxy,port\n::2,"lo\n::3,lo\n': "2: the quote is not closed",
        'proxy,port\n::2,"a"b\n': "2: column 2 goes on after its closing quote",
        'proxy,port\n::2,"a\nb"\n': "3: control character U+000A",
        "::2 lo,eth0\n": '1: "lo,eth0": spaces separate targets',
        b"::2;K\xf6ln\n": "1: byte 0xf6 is not valid text",
        "proxy,port\n::2,lo" + ",x" * 63: "2: more than 64 columns",
    }.items():
        result = host().run("eping -F -", 2, input=text)
        eq(result.stdout, "")
        contains(result.stderr, f"eping: stdin:{message}")


@case
def check_reads_the_example_and_probes_nothing():
    result = host().run(f"eping --check -F {ROOT}/tools/eping/eping.targets.example")
    eq((result.stdout, result.stderr), ("", "eping: the list is valid: 1 target\n"))


@case
def the_check_of_the_unit_fails_on_a_bad_list_only():
    unit = (ROOT / "tools/eping/eping-exporter.service").read_text().replace("\\\n", "")
    check = re.findall("^ExecReload=(.*)", unit, re.M)[-1]
    for old, new in (("$$", "$"), ("/usr/bin/", ""), ("/etc/xecho/eping.targets", "-"),
                     ("$EPING_OPTIONS", "--down-after 5")):
        check = check.replace(old, new)
    host().run(check, 0, input="::2,lo\n")
    host().run(check, 5, input="::2,\n")
    assert "5" not in re.findall("^SuccessExitStatus=(.*)", unit, re.M)[0].split()


main()
