# SPDX-License-Identifier: GPL-2.0
"""--metrics, with promtool and Prometheus as the judges. See office.py for the network."""

import json
import re
import signal
import socket

from lib import ROOT, case, contains, eq, main, raises, run, tmpdir, wait_for
from lib.clientcheck import prometheus_samples, sample
from office import Office, reaches

RULES = ROOT / "tools/eping/eping-alerts.yml.example"
PORT, PROMETHEUS = 8335, 9090


def export(office, arguments):
    return office.start(f"--metrics {PORT} {arguments}", f"serving http://127.0.0.1:{PORT}/metrics")


def values(text, name):
    """By interface. This spares a poll the cost of promtool."""
    return dict(re.findall(rf'^{name}{{.*interface="([^"]*)".*}} (\S+)$', text, re.M))


@case
def every_figure_of_one_probe_and_a_scrape_sends_none():
    office = Office()
    office.list.write_text('proxy,interface,Site\n192.0.2.2,lo,"a ""b"" \\"\n'
                           "2001:db8::2,eth2\n192.0.2.2,9\n192.0.2.2,neighbor 192.0.2.1\n")
    eping = export(office, f"-i 1000 -W 1000 -F {office.list}")
    eping.wait_output("^[12].*: (up|down|no such)", 3)
    first = office.get(PORT)
    samples = prometheus_samples(first)
    lo = dict(tool="eping", target="192.0.2.2 name lo", proxy="192.0.2.2", query="name",
              interface="lo", site='a \\"b\\" \\\\')
    eq(samples["xecho_target_up", frozenset(lo.items())], 1)
    for name, wanted in dict(
            probes_sent_total="1111", probes_received_total="1110", probes_lost_total="0000",
            target_state_changes_total="0000", rtt_seconds_count="1110", target_up="100",
            target_result="034", eping_ipv4="10", eping_ipv6="10").items():
        eq(values(first, f"xecho_{name}"), dict(zip(["lo", "eth2", "9", "192.0.2.1"], wanted)),
           name)
    rtt = sample(samples, "xecho_rtt_seconds_sum", **lo)
    buckets = {float(dict(labels)["le"]): value for (name, labels), value in samples.items()
               if name == "xecho_rtt_seconds_bucket" and set(lo.items()) <= labels}
    assert len(buckets) == 12 and rtt > 0
    eq(buckets, {bound: float(rtt <= bound) for bound in buckets})
    eq(office.get(PORT), first)


@case
def the_metrics_follow_the_log_and_the_list():
    office = Office()
    office.list.write_text("proxy,interface,site\n192.0.2.2,lo,A\n192.0.2.2,eth0,A\n")
    eping = export(office, f"-W 0.2 -F {office.list}")
    reaches(eping, "192.0.2.2 name lo", "up")
    office.answer(False)
    for link in "lo", "eth0":
        reaches(eping, f"192.0.2.2 name {link}", "no answer")
    text = office.get(PORT)
    eq(values(text, "xecho_target_up"), {"lo": "0", "eth0": "0"})
    eq(values(text, "xecho_eping_ipv4"), {})
    eq(int(values(text, "xecho_target_state_changes_total")["lo"]),
       eping.stdout.count("name lo: ") - 1)
    lost = int(values(text, "xecho_probes_lost_total")["lo"])
    assert lost > 0
    for content, outcome, success in (("192.0.2.2,\n", "keeping the old", 0),
                                      ("proxy,port,site\n192.0.2.2,lo,B\n", "reloaded", 1)):
        office.list.write_text(content)
        eping.signal(signal.SIGHUP)
        eping.wait_output(outcome)
        text = office.get(PORT)
        contains(text, f'xecho_list_last_reload_successful{{tool="eping"}} {success}\n')
    assert 'site="A"' not in text and 'site="B"' in text and "eth0" not in text
    assert int(values(text, "xecho_probes_lost_total")["lo"]) >= lost


@case
def only_loopback_is_served_unless_told():
    office = Office()
    for port, address, reached in (1, ":1", False), (2, "0.0.0.0:2", True):
        office.start(f"--metrics {address} 192.0.2.2", "serving")
        eq(office.router.socket().connect_ex(("192.0.2.1", port)) == 0, reached, address)
    contains(office.run("--metrics 1 192.0.2.2", 2).stderr, "127.0.0.1:1: Address already in use")


@case
def other_requests_are_refused():
    office = Office()
    export(office, "192.0.2.2")
    for request, status in ((b"GET /probe?target=192.0.2.3 HTTP/1.1\r\n\r\n", b"404"),
                            (b"POST /metrics HTTP/1.1\r\nContent-Length: 0\r\n\r\n", b"501"),
                            (b"HEAD /metrics HTTP/1.1\r\n\r\n", b"200"),
                            (b"GET /metrics HTTP/1.0\r\n\r\n", b"200"),
                            (b"GET /metrics HTTP/1.1\r\nA: " + b"a" * 9000 + b"\r\n\r\n", b"400"),
                            (b"\xff\r\n\r\n", b"400")):
        sock = office.connect(PORT).sock
        sock.sendall(request)
        eq(sock.recv(100).split()[1], status, request[:30])


@case
def stalled_readers_lock_nobody_out_and_a_reload_spoils_no_scrape():
    office = Office()
    office.host.sysctl("net.ipv4.tcp_wmem", "4096 4096 65536")
    office.list.write_text("192.0.2.2 index 1-400\n")
    eping = export(office, f"-i 1000 -F {office.list}")
    idle = [office.connect(PORT) for _ in range(65)]
    eq(idle[0].sock.recv(1), b"")
    responses = []
    for connection in [office.connect(PORT) for _ in range(9)]:
        connection.request("GET", "/metrics")
        responses.append(connection.getresponse())
    office.list.write_text("192.0.2.2 lo\n")
    eping.signal(signal.SIGHUP)
    eping.wait_output("reloaded")
    eq(len(values(responses[-1].read().decode(), "xecho_target_state_changes_total")), 400)
    with raises(Exception):
        responses[0].read()
    responses[1].close()
    eq(list(values(office.get(PORT), "xecho_probes_sent_total")), ["lo"])


@case
def systemd_is_told_when_the_port_is_open():
    office = Office()
    manager = office.host.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    manager.bind(str(office.files / "notify"))
    office.start(f"--metrics {PORT} 192.0.2.2", env={"NOTIFY_SOCKET": manager.getsockname()})
    contains(manager.recv(100), b"READY=1")
    office.get(PORT)


@case
def prometheus_scrapes_and_alerts_when_a_link_goes_down():
    office, folder = Office(), tmpdir()
    office.router.ip("link set eth2 up")
    office.list.write_text("proxy,interface,site\n192.0.2.2,eth2,Oslo\n192.0.2.2,lo,Oslo\n")
    eping = export(office, f"-F {office.list}")
    reaches(eping, "192.0.2.2 name eth2", "up")
    # The rules as they are shipped, but for the time that they wait.
    (folder / "rules.yml").write_text(re.sub(r"for: \w+", "for: 0s", RULES.read_text()))
    (folder / "prometheus.yml").write_text(json.dumps({
        "global": {"scrape_interval": "500ms", "evaluation_interval": "200ms"},
        "rule_files": ["rules.yml"],
        "scrape_configs": [{"job_name": "eping",
                            "static_configs": [{"targets": [f"127.0.0.1:{PORT}"]}]}]}))
    office.host.daemon(f"prometheus --config.file={folder}/prometheus.yml --storage.tsdb.path="
                       f"{folder}/data --web.listen-address=127.0.0.1:{PROMETHEUS}",
                       "ready to receive web requests")

    def query(expression):
        answer = office.get(PROMETHEUS, f"/api/v1/query?query={expression}")
        return [series["metric"] for series in json.loads(answer)["data"]["result"]]

    def alerts():
        return [(a["proxy"], a["interface"], a["site"]) for a in query("ALERTS")
                if (a["alertname"], a["alertstate"]) == ("XechoInterfaceDown", "firing")]

    wait_for(lambda: len(query("xecho_target_up==1")) == 2, "a scrape")
    eq(alerts(), [])
    office.router.ip("link set eth2 down")
    eq(wait_for(alerts, "the alert"), [("192.0.2.2", "eth2", "Oslo")])
    office.router.ip("link set eth2 up")
    wait_for(lambda: not alerts(), "the alert to end")


@case
def each_alert_rule_fires_for_its_own_cause():
    steady = {"probes_sent_total": "0+4x40", "probes_received_total": "0+4x40",
              "probes_lost_total": "0x40", "target_result": "0x40", "target_up": "1x40",
              "target_state_changes_total": "0x40", "list_last_reload_successful": "1x40"}
    causes = {
        None: {},
        "XechoInterfaceDown": {"target_result": "3x40", "target_up": "0x40"},
        "XechoProxySilent": {"target_result": "1x40", "target_up": "0x40",
                             "probes_lost_total": "0+4x40", "probes_received_total": "0x40"},
        "XechoQueryFails": {"target_result": "4x40", "target_up": "0x40"},
        "XechoCannotProbe": {"target_result": "2x40", "target_up": "0x40"},
        "XechoLoss": {"probes_lost_total": "0+1x40", "probes_received_total": "0+3x40"},
        "XechoFlapping": {"target_state_changes_total": "0+1x40"},
        "XechoListNotReloaded": {"list_last_reload_successful": "0x40"},
        "XechoExporterDown": {"up": "0x40"},
    }
    eq(re.findall(r"alert: (\w+)", RULES.read_text()), list(causes)[1:])
    tests = tmpdir() / "tests.yml"
    tests.write_text(json.dumps({"rule_files": [str(RULES)], "tests": [{
        "interval": "1m",
        "input_series": [{"series": f'{"" if name == "up" else "xecho_"}{name}{{job="eping"}}',
                          "values": series} for name, series in {**steady, **cause}.items()],
        "promql_expr_test": [{
            "expr": 'count by (alertname) (ALERTS{alertstate="firing"})', "eval_time": "35m",
            "exp_samples": [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else []}],
    } for alert, cause in causes.items()]}))
    run(f"promtool test rules {tests}")


main()
