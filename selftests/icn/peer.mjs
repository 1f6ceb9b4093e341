// SPDX-License-Identifier: GPL-2.0
// NDNts as an outside peer. Usage: node peer.mjs ROLE ARGUMENTS...

import { randomBytes } from "node:crypto";

import { consume, produce } from "@ndn/endpoint";
import { Certificate, createVerifier, generateSigningKey, RSA } from "@ndn/keychain";
import * as mgmt from "@ndn/nfdmgmt";
import { TcpTransport, UdpTransport, UnixTransport } from "@ndn/node-transport";
import { Component, Data, digestSigning, Interest, Name } from "@ndn/packet";
import { Decoder, Encoder } from "@ndn/tlv";

const host = "127.0.0.1";
const patient = Interest.Lifetime(60000);
const keyword = new Component(32, "ping");
const text = (bytes) => new TextDecoder().decode(bytes);
const uri = (name) => name.comps.map((c) => `/${c.text}`).join("");

function udp(local, remote, addRoutes) {
  return UdpTransport.createFace({ addRoutes }, {
    host, port: Number(remote), bind: { address: host, port: Number(local) },
    recvBufferSize: 1 << 20, sendBufferSize: 1 << 20,
  });
}

// Pings a name, and verifies the reply with the certificate that it fetches.
async function ping(target) {
  const nonce = randomBytes(8);
  const name = new Name(target).append(new Component(8, nonce), keyword);
  const reply = await consume(new Interest(name, Interest.MustBeFresh, patient));
  const certificate = Certificate.fromData(await consume(
    new Interest(reply.sigInfo.keyLocator.name, Interest.CanBePrefix, patient)));
  const verifier = await createVerifier(certificate, { algoList: [RSA] });
  await verifier.verify(certificate.data);
  await verifier.verify(reply);

  const content = new Decoder(reply.content);
  const sender = uri(content.decode(Name));
  const code = content.read().nni;
  reply.sigValue[0] ^= 1;
  const forgery = await verifier.verify(reply).then(() => "accepted", () => "refused");
  return { sender, code, freshness: reply.freshnessPeriod, forgery };
}

const roles = {
  async consumer(scheme, port, ...requests) {
    await (scheme === "udp" ? udp(0, port, ["/"]) :
      TcpTransport.createFace({}, { host, port: Number(port) }));
    for (const request of requests) {
      const [verb, name] = request.split(":");
      console.log(JSON.stringify(verb === "ping" ? await ping(name) :
        text((await consume(new Interest(name, patient), { verifier: digestSigning })).content)));
    }
    process.exit(0);
  },

  // An application, which registers its prefix as it would with NFD.
  async application(path, prefix) {
    mgmt.enableNfdPrefixReg(await UnixTransport.createFace({}, path));
    produce(prefix, async ({ name }) => new Data(
      name, Data.FreshnessPeriod(60000), new TextEncoder().encode(`this is ${uri(name)}`)),
    { dataSigner: digestSigning });
  },

  // Registers over TCP, and then reads every dataset as nfdc would.
  async manager(port) {
    await TcpTransport.createFace({ addRoutes: ["/"] }, { host, port: Number(port) });
    const name = new Name("/managed");
    const strategy = new Name("/localhost/nfd/strategy/multicast");
    const registered = await mgmt.invoke("rib/register", { name, cost: 3 });
    const chosen = await mgmt.invoke("strategy-choice/set", { name, strategy });
    const { faceId } = mgmt.ControlParameters.decodeFromResponseBody(registered);
    const rib = await mgmt.list(mgmt.RibEntry);
    const [own] = await mgmt.list(mgmt.FaceQuery({ faceId, uriScheme: "tcp4" }));
    console.log(JSON.stringify({
      codes: [registered.statusCode, chosen.statusCode],
      prefixes: rib.length,
      last: [uri(rib.at(-1).name), rib.at(-1).route[0].cost, rib.at(-1).route[0].faceId === faceId],
      own: [own.localUri, own.faceScope],
      faces: (await mgmt.list(mgmt.FaceStatus)).length,
      channels: (await mgmt.list(mgmt.ChannelStatus)).length,
      capacity: Number((await mgmt.list(mgmt.CsInfo))[0].capacity),
      strategies: (await mgmt.list(mgmt.StrategyChoice)).map((c) => uri(c.strategy)),
    }));
    process.exit(0);
  },

  // Fetches over a UDP link whose MTU is small, with an Interest that is larger.
  async narrow(port, name) {
    await UdpTransport.createFace({ lp: { mtu: 300 } }, { host, port: Number(port) });
    const interest = new Interest(`${name}/${"x".repeat(1000)}`, patient);
    console.log((await consume(interest, { verifier: digestSigning })).content.length);
    process.exit(0);
  },

  // Answers ICN Ping under an ECDSA key, and ndnping, behind NDNts' own forwarder.
  async responder(local, remote, prefix) {
    const [signer, publicKey] = await generateSigningKey(prefix);
    const certificate = await Certificate.selfSign({ privateKey: signer, publicKey });
    const echo = Encoder.encode([new Name(prefix), [200, Uint8Array.of(0, 1)]]);
    await udp(local, remote, []);
    produce(prefix, async ({ name }) => {
      if (name.isPrefixOf(certificate.name)) {
        return certificate.data;
      }
      const isEcho = name.get(-1).equals(keyword);
      const data = new Data(name, Data.FreshnessPeriod(1), isEcho ? echo : new Uint8Array());
      await (isEcho ? signer : digestSigning).sign(data);
      return data;
    });
    console.log("ready");
  },

  async forwarder(downLocal, downRemote, upLocal, upRemote, ...prefixes) {
    await udp(downLocal, downRemote, []);
    await udp(upLocal, upRemote, prefixes);
    console.log("ready");
  },
};

await roles[process.argv[2]](...process.argv.slice(3));
