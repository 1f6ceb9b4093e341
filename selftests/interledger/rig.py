# SPDX-License-Identifier: GPL-2.0
"""Running ilping and ilpingd, in a network namespace that holds only a loopback."""

import os
import re
import shlex
import signal
import ssl
import textwrap
from collections.abc import Callable
from pathlib import Path

from lib import Daemon, Netns, defer, eq, fixture, matches, tmpdir
from lib.clientcheck import Event, json_events
from packets import Packet, Reject

ALICE, BOB, PARENT = "alice-s3cret", "bob-s3cret", "parent-s3cret"
TOKENS = {"ALICE": ALICE, "BOB": BOB, "PARENT": PARENT}


@fixture
def private_network() -> Netns:
    for name in "ILPING_TOKEN", "ILPING_REVERSE_TOKEN":
        os.environ.pop(name, None)
    network = Netns("ilp").__enter__()
    defer(network.__exit__)
    return network


def no_token_in(output: str) -> None:
    """Every token of these tests, right or wrong, has this in it."""
    assert "s3cret" not in output, f"a token was printed:\n{output}"


class Ilpingd(Daemon):
    """Its exit status and its log are checked when the case ends."""

    def __init__(self, config: str, *options: str, **popen: object) -> None:
        private_network()
        self.path = tmpdir() / "ilpingd.conf"
        self.path.write_text(textwrap.dedent(config))
        super().__init__(["ilpingd", "-f", self.path, *options], "ready$", env=TOKENS, **popen)
        self.ports = [int(port) for port in re.findall(r"listening on .*:(\d+)", self.output)]
        self.reloads = 0
        defer(self._check)

    def _check(self) -> None:
        self.signal(signal.SIGTERM)
        eq(self.wait(), 0, self.output)
        no_token_in(self.output)

    def reload(self, config: str | None = None) -> str:
        if config is not None:
            self.path.write_text(textwrap.dedent(config))
        self.signal(signal.SIGHUP)
        self.reloads += 1
        return self.wait_output(r"^.*(configuration reloaded|keeping the old).*$", self.reloads)[0]


class Ilping(Daemon):
    def __init__(self, arguments: str, preexec_fn: Callable[[], None] | None = None,
                 **env: str) -> None:
        private_network()
        super().__init__(["ilping", *shlex.split(arguments)], env=env, preexec_fn=preexec_fn)

    def text(self, status: int) -> str:
        eq(self.wait(), status, self.output)
        no_token_in(self.output)
        return self.output

    def events(self, status: int) -> list[Event]:
        self.text(status)
        return json_events(self.stdout, status)


def money(events: list[Event]) -> list[int]:
    return [events[-1]["detail"][key] for key in ("spent", "returned", "unsettled")]


def tls_server(*protocols: str) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificates() / "good.pem", certificates() / "key.pem")
    context.set_alpn_protocols(protocols or ["http/1.1"])
    return context


def peak_mib(pid: int) -> float:
    return int(matches(Path(f"/proc/{pid}/status").read_text(), r"VmHWM:\s*(\d+)")[1]) / 1024


def rejected(packet: Packet, code: str, by: str | None = None) -> Reject:
    assert isinstance(packet, Reject) and packet.code == code, f"wanted {code}: {packet}"
    assert by in (None, packet.triggered_by), packet
    return packet


@fixture
def certificates() -> Path:
    """ca.pem signs good.pem (127.0.0.1, localhost), elsewhere.pem and expired.pem.

    stranger.pem signs itself. All have the key key.pem.
    """
    from datetime import datetime, timedelta
    from ipaddress import ip_address

    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    folder, pem = tmpdir(), serialization.Encoding.PEM
    ca_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    (folder / "key.pem").write_bytes(key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    here = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1")),
                                        x509.DNSName("localhost")])
    there = x509.SubjectAlternativeName([x509.DNSName("elsewhere.example")])
    for name, issuer, extension, days in [
            ("ca", "ca", x509.BasicConstraints(True, None), 1), ("good", "ca", here, 1),
            ("elsewhere", "ca", there, 1), ("expired", "ca", here, -1),
            ("stranger", "stranger", here, 1)]:
        names = [x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, n)])
                 for n in (issuer, name)]
        now = datetime.utcnow()
        public = (ca_key if name == "ca" else key).public_key()
        signer = ca_key if issuer == "ca" else key
        builder = x509.CertificateBuilder(*names, public, x509.random_serial_number(),
                                          now - timedelta(2), now + timedelta(days))
        # From Python 3.13 on, a client insists on these as RFC 5280 does.
        builder = builder.add_extension(x509.SubjectKeyIdentifier.from_public_key(public), False)
        builder = builder.add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), False)
        if name == "ca":
            signs_certificates = x509.KeyUsage(*[False] * 5, True, *[False] * 3)
            builder = builder.add_extension(signs_certificates, True)
        certificate = builder.add_extension(extension, name == "ca").sign(signer, hashes.SHA256())
        (folder / f"{name}.pem").write_bytes(certificate.public_bytes(pem))
    return folder
