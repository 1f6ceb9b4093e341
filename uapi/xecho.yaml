# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
---
name: xecho
protocol: genetlink
uapi-header: linux/xecho.h
doc: |
  The policy under which one network namespace answers ICMP Extended Echo
  and CLNP echo. A policy is a set of lines. Anyone in the namespace may read
  it; a change needs CAP_NET_ADMIN in the namespace's user namespace.

definitions:
  - {name: nsap-max, type: const, value: 20}
  - {name: domain-max, type: const, value: 31}
  - {name: rate-max, type: const, value: 1000000000}
  - {name: default-rate-total, type: const, value: 10000}
  - {name: default-rate-per-source, type: const, value: 1000}
  - {name: default-request-selector, type: const, value: 30}
  - {name: default-reply-selector, type: const, value: 31}
  - {name: clnp-mtu-min, type: const, value: 512}
  - {name: clnp-mtu-max, type: const, value: 65535}
  - name: line-type
    type: enum
    value-start: 1
    doc: |
      Each type has key attributes, which name the line, and values. Adding a
      line whose key is there merges kinds or link settings, and replaces any
      other value. Deleting needs the key; values that are given must match,
      and of an allow or link line only those are taken back.
    entries:
      - name: probe
        doc: No key. Value enabled.
      - name: rate
        doc: No key. Values rate-total and, optionally, rate-per-source.
      - name: link
        doc: |
          Key dev. One or more of accept, by-name, by-description, clnp, clnp-mtu
          and domain.
      - name: allow
        doc: |
          Key family, prefix and prefix-len (neither for the family any) and,
          optionally, dev. Value kinds.
      - name: clnp-forwarding
        doc: No key. Value enabled.
      - name: clnp-selectors
        doc: No key. Values request-selector and reply-selector, which differ.
      - name: clnp-net
        doc: Key net and, optionally, dev. No value.
      - name: clnp-neighbor
        doc: Key net and dev. Value lladdr.
      - name: clnp-route
        doc: |
          Key prefix and prefix-len (neither for the default route) and dev.
          Value one of via, lladdr and discard. With discard, dev is optional.
  - name: kind
    type: flags
    entries: [name, index, address, neighbor, clnp]
  - name: af
    type: enum
    entries: [any, ipv4, ipv6, nsap]
  - name: proto
    type: enum
    entries: [probe, clnp]
  - name: verdict
    type: enum
    doc: What became of a request. Later releases may add reasons.
    entries:
      - {name: answered, doc: "A reply was sent, with whatever code."}
      - {name: "off", doc: "The protocol is off, or CLNP is off on the link."}
      - {name: not-accepted, doc: The link that it came in on has accept off.}
      - {name: not-allowed, doc: No allow line covers it.}
      - {name: source-rate, doc: Its source is over the per-source rate.}
      - {name: total-rate, doc: The namespace is over the total rate.}
      - {name: truncated, doc: It is too short to be answered.}
      - {name: bad-checksum, doc: Its checksum is wrong.}
      - {name: not-unicast, doc: Its source or destination is not unicast.}
      - {name: ipsec, doc: IPsec policy refused it or its reply.}
      - {name: other-domain, doc: It went to a NET in another security domain.}
      - {name: no-route, doc: There is no route back.}
      - {name: too-big, doc: The reply does not fit the path back.}
      - {name: no-memory, doc: An allocation failed.}
      - {name: output-dropped, doc: The firewall or a queue dropped the reply.}
      - {name: unknown-origin, doc: The link that it came in on cannot be told.}
  - name: sight
    type: enum
    entries: [visible, missing, other-domain, not-by-name, not-by-description, several]

attribute-sets:
  - name: xecho
    attributes:
      - {name: pad, type: pad}
      - name: generation
        type: u64
        doc: The number of changes since the module was loaded.
      - name: transaction
        type: u32
        doc: From apply-begin, and good only on the socket that asked for it.
      - {name: line, type: nest, nested-attributes: line}
      - name: hits
        type: u64
        doc: |
          Requests that an allow line permitted, answered in the end or not. The
          count lasts as long as each new policy has a line with that key.
      - {name: count, type: u32, doc: A number of lines.}
      - {name: protocol, type: nest, nested-attributes: protocol, multi-attr: true}
      - {name: link, type: nest, nested-attributes: link}
      - name: cause
        type: u32
        doc: The command that made the change.
      - name: kind
        type: u32
        enum: kind
        doc: Exactly one kind.
      - {name: family, type: u32, enum: af}
      - name: source
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: A whole address of that family.
      - name: dev
        type: string
        checks: {max-len: 127}
        doc: The link that the request would come in on, by name or altname.
      - name: target
        type: string
        checks: {max-len: 255}
        doc: |
          For the kind name, the text of the query: a name, an altname or a
          description. For any other kind, a link by name or altname.
      - {name: verdict, type: u32, enum: verdict}
      - name: loaded
        type: flag
        doc: The module that answers this kind is loaded.
      - {name: sight, type: u32, enum: sight}
      - name: sight-line
        type: nest
        nested-attributes: line
        doc: The link line that hides the target, if one does.
      - name: target-index
        type: u32
        doc: In place of target, for the kind index.
      - name: target-address
        type: binary
        checks: {min-len: 4, max-len: 16}
        doc: |
          In place of target, for the kinds address and neighbor: an IP address
          of 4 or 16 octets, or a MAC address of 6 or 8.
      - name: target-nsap
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: In place of target, for the kinds address and neighbor.
      - name: sight-dev
        type: string
        doc: The name of the link that is found or hidden; not with several.
      - name: cannot-carry
        type: flag
        doc: The verdict is off because a link of this kind cannot carry CLNP.
  - name: line
    attributes:
      - {name: type, type: u32, enum: line-type}
      - {name: enabled, type: u8, checks: {max: 1}}
      - name: rate-total
        type: u32
        doc: Answers a second, at most rate-max. 0 switches the limiter off.
      - name: rate-per-source
        type: u32
        checks: {min: 1}
        doc: From 1 to rate-total. Without it one source may use the total.
      - name: dev
        type: string
        checks: {max-len: 16}
        doc: A link's name or, in link and allow lines, a prefix and "*".
      - {name: accept, type: u8, checks: {max: 1}}
      - {name: by-name, type: u8, checks: {max: 1}}
      - {name: by-description, type: u8, checks: {max: 1}}
      - {name: clnp, type: u8, checks: {max: 1}}
      - name: domain
        type: string
        checks: {max-len: 31}
        doc: Letters, digits, ".", "_" and "-". A link without one has "default".
      - name: kinds
        type: u32
        enum: kind
        doc: clnp goes with the family nsap, the others with IP, all with any.
      - {name: family, type: u32, enum: af}
      - name: prefix
        type: binary
        checks: {min-len: 1, max-len: 20}
        doc: |
          4 octets for IPv4, 16 for IPv6, and as many as prefix-len needs for
          an NSAP prefix. Bits past prefix-len are 0.
      - {name: prefix-len, type: u32, checks: {max: 160}, doc: In bits.}
      - {name: request-selector, type: u8}
      - {name: reply-selector, type: u8}
      - name: net
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: A NET, which is an NSAP whose last octet, the selector, is 0.
      - name: via
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: The next hop's NET.
      - name: lladdr
        type: binary
        checks: {exact-len: 6}
        doc: A unicast MAC address.
      - name: clnp-mtu
        type: u32
        checks: {min: 512}
        doc: The longest PDU that is sent on the link; at most clnp-mtu-max.
      - {name: discard, type: flag, doc: What the route covers is unreachable.}
  - name: protocol
    attributes:
      - {name: id, type: u32, enum: proto}
      - {name: loaded, type: flag, doc: Its module is loaded.}
      - {name: wanted, type: flag, doc: The policy switches it on.}
      - {name: counter, type: nest, nested-attributes: counter, multi-attr: true}
  - name: counter
    attributes:
      - {name: pad, type: pad}
      - {name: verdict, type: u32, enum: verdict}
      - {name: requests, type: u64}
      - {name: xdp, type: u64, doc: How many of those were judged at XDP.}
  - name: link
    attributes:
      - {name: pad, type: pad}
      - {name: ifindex, type: u32}
      - {name: name, type: string}
      - {name: vrf, type: u32, doc: "The VRF's ifindex, if the link is in one."}
      - {name: domain, type: string}
      - {name: accept, type: u8}
      - {name: by-name, type: u8}
      - {name: by-description, type: u8}
      - {name: clnp, type: u8}
      - {name: answered, type: u64, doc: Requests that came in here and were answered.}
      - {name: silent, type: u64, doc: Requests that came in here and were not.}
      - {name: clnp-mtu, type: u32, doc: Absent unless a line gives one.}

operations:
  list:
    - name: status-get
      doc: The namespace's counters, and which modules are loaded.
      attribute-set: xecho
      do:
        reply:
          attributes: [generation, count, protocol]
    - name: line-get
      doc: |
        The policy as it stood when the dump began, a line a message, in a
        fixed order. A change during the dump does not disturb it.
      attribute-set: xecho
      dump:
        reply:
          attributes: [generation, line, hits]
    - name: line-add
      doc: |
        Add a line, at once or to a transaction. An error ends the
        transaction, so a client may send many lines without waiting.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do: &line-change
        request:
          attributes: [transaction, line]
    - name: line-del
      doc: Take a line back, at once or in a transaction.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do: *line-change
    - name: flush
      doc: Take every line back.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do: {}
    - name: apply-begin
      doc: Open a transaction on an empty policy. Closing the socket aborts it.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do:
        reply:
          attributes: [transaction]
    - name: apply-commit
      doc: |
        Replace the policy with the transaction's, atomically, and end the
        transaction. count is the number of line-add and line-del
        requests sent for it; if the kernel took another number, as when it
        refused one before it could tell whose it was, nothing changes.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [transaction, count]
    - name: apply-abort
      doc: End a transaction and change nothing.
      attribute-set: xecho
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [transaction]
    - name: link-get
      doc: |
        Each link's settings and counters, a link a message; none before the
        namespace's first change. NLM_F_DUMP_INTR marks a dump during which
        the links or the policy changed.
      attribute-set: xecho
      dump:
        reply:
          attributes: [generation, link]
    - name: check
      doc: |
        Whether the policy would answer a request, rate limit aside, and the
        line that decides, unless a default does. With a target, also whether
        the query would find it.
      attribute-set: xecho
      do:
        request:
          attributes: [kind, family, source, dev, target, target-index, target-address,
                       target-nsap]
        reply:
          attributes: [verdict, line, loaded, sight, sight-line, sight-dev, cannot-carry]
    - name: change-ntf
      doc: The policy changed. After line-add and line-del, line is the request's.
      attribute-set: xecho
      mcgrp: monitor
      event:
        attributes: [generation, cause, count, line]

mcast-groups:
  list:
    - name: monitor
