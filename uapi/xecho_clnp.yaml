# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
---
name: xecho_clnp
protocol: genetlink
uapi-header: linux/xecho_clnp.h
doc: |
  Sends CLNP echo requests, returns what answers them, takes routes from routing
  daemons, and shows what the network layer of one namespace has learned and
  counted. Its configuration is the policy of the family xecho.

definitions:
  - {name: data-max, type: const, value: 64258}
  - {name: default-lifetime, type: const, value: 64}
  - {name: priority-max, type: const, value: 14}
  - {name: qos-max, type: const, value: 31}
  - {name: learned-max, type: const, value: 65536}
  - {name: hops-max, type: const, value: 16}
  - name: role
    type: enum
    entries:
      - {name: end-system, doc: It sent an ESH.}
      - {name: intermediate-system, doc: It sent an ISH.}
      - {name: redirect, doc: A router said that lladdr is the way to it.}
  - name: stat
    type: enum
    doc: Later releases may add counters.
    entries:
      - {name: received, doc: CLNP and ES-IS frames received.}
      - {name: sent, doc: CLNP and ES-IS frames sent.}
      - {name: forwarded, doc: PDUs relayed.}
      - {name: malformed, doc: Frames too broken for an error report.}
      - {name: discarded, doc: PDUs dropped for a reason that a report can give.}
      - {name: output-dropped, doc: Frames that a queue or driver dropped.}
      - {name: no-memory, doc: Allocations that failed or were refused.}
      - {name: segmented, doc: PDUs that were split to fit a link.}
      - {name: reassembled, doc: PDUs put together from segments.}
      - {name: reassembly-expired, doc: Reassemblies that ran out of time.}
      - {name: reassembly-evicted, doc: Reassemblies dropped to make room.}
      - {name: reports-sent, doc: Error reports sent.}
      - {name: rate-limited, doc: "Reports, redirects and hellos held back."}
      - {name: hellos-received, doc: Valid ESHs and ISHs received.}
      - {name: hellos-sent, doc: ESHs and ISHs sent.}
      - {name: redirects-taken, doc: Redirects received from the next hop.}
      - {name: redirects-sent, doc: Redirects sent.}
      - {name: neighbors-evicted, doc: Neighbours dropped to make room.}
      - {name: answers-delivered, doc: Replies and reports given to a socket.}
      - {name: answers-unclaimed, doc: Replies and reports that no socket took.}

attribute-sets:
  - name: xecho_clnp
    attributes:
      - {name: pad, type: pad}
      - {name: cookie, type: u32, doc: Comes back with each answer.}
      - name: destination
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: An NSAP.
      - name: source
        type: binary
        checks: {max-len: 20}
        doc: |
          To send, one of this host's NETs; the default is that of the link on
          which the request leaves. In an answer, the NSAP of its sender.
      - name: ifindex
        type: u32
        doc: |
          To send, the only link on which the request may leave, or a VRF;
          either chooses the domain. Otherwise, where something was received.
      - name: data
        type: binary
        doc: At most data-max octets to send. In a reply, the echoed data.
      - {name: lifetime, type: u8, checks: {min: 1}, doc: In half seconds.}
      - name: by-selector
        type: flag
        doc: |
          Send a data PDU from the reply selector, not an ERQ. A destination
          selector of 0 becomes the request selector, and any other needs
          CAP_NET_RAW.
      - {name: no-segmentation, type: flag}
      - {name: priority, type: u8, checks: {max: 14}}
      - name: qos
        type: u8
        checks: {max: 31}
        doc: The flags of the globally unique QoS option.
      - name: record-route
        type: flag
        doc: Give the rest of the header to a partial record route option.
      - {name: source-route, type: nest, nested-attributes: route}
      - name: time
        type: u64
        doc: Of reception, in nanoseconds of the host's CLOCK_MONOTONIC.
      - {name: round-trip, type: u64, doc: Nanoseconds since the request was sent.}
      - {name: length, type: u32, doc: "Of the whole answer, its header included."}
      - {name: reason, type: u8, doc: "The reason for discard, as in ISO 8473."}
      - {name: pointer, type: u8, doc: "The offending octet, from 1; or 0."}
      - name: request-lifetime
        type: u8
        doc: What was left of it in the request that the answer quotes.
      - name: request-route
        type: nest
        nested-attributes: route
        doc: As recorded in the request that the answer quotes.
      - name: reply-route
        type: nest
        nested-attributes: route
        doc: As recorded in the answer itself.
      - {name: net, type: binary, checks: {min-len: 2, max-len: 20}}
      - {name: dev, type: string}
      - {name: lladdr, type: binary, checks: {exact-len: 6}, doc: Zero on GRE.}
      - {name: role, type: u32, enum: role}
      - {name: holding-time, type: u32, doc: Seconds until it is forgotten.}
      - {name: links, type: u32, doc: The links on which CLNP runs now.}
      - {name: neighbors, type: u32, doc: Learned ones.}
      - {name: reassembly-bytes, type: u32}
      - {name: clients, type: u32, doc: Open sockets that have sent a request.}
      - {name: counter, type: nest, nested-attributes: counter, multi-attr: true}
      - {name: learned, type: nest, nested-attributes: learned, multi-attr: true}
      - name: first
        type: u32
        doc: How many of the table's routes came in earlier messages; 0 if absent.
      - name: total
        type: u32
        doc: How many routes the whole table has; at most learned-max.
      - {name: owner, type: u32, doc: The port of the socket that set the route.}
  - name: route
    attributes:
      - name: net
        type: binary
        checks: {max-len: 20}
        multi-attr: true
        doc: The routers, in the order of travel.
      - {name: complete, type: flag, doc: No other router may be visited.}
      - {name: full, type: flag, doc: Recording stopped for lack of room.}
  - name: counter
    attributes:
      - {name: pad, type: pad}
      - {name: stat, type: u32, enum: stat}
      - {name: value, type: u64}
  - name: learned
    attributes:
      - name: prefix
        type: binary
        checks: {min-len: 1, max-len: 19}
        doc: |
          The first octets of the addresses that it covers, never with their
          selector. A default route has none.
      - name: area
        type: flag
        doc: |
          Cover only addresses in exactly this area, in which a system ID of 6
          octets and the selector follow the prefix.
      - name: ifindex
        type: u32
        doc: |
          The link of the next hop, which puts the route in that link's domain.
          A discard route without one is in the default domain.
      - name: via
        type: binary
        checks: {min-len: 2, max-len: 20}
        doc: |
          The NET of the next hop. Without lladdr, an Ethernet link must have
          it as a neighbour.
      - name: lladdr
        type: binary
        checks: {exact-len: 6}
        doc: The MAC address of the next hop. A GRE link ignores it.
      - name: discard
        type: flag
        doc: There is no next hop, and no shorter prefix is tried.

operations:
  list:
    - name: send
      doc: |
        Send an echo request. The socket must have been opened by a member of
        net.ipv4.ping_group_range, or with CAP_NET_RAW (else EPERM). What is
        missing shows in the error: ENETDOWN a link, EADDRNOTAVAIL a NET,
        ENETUNREACH a route, EHOSTUNREACH the next hop's MAC address. EACCES is
        a discard route, EMSGSIZE a request that does not fit, and EUSERS too
        many sockets.
      attribute-set: xecho_clnp
      do:
        request:
          attributes: [cookie, destination, source, ifindex, data, lifetime,
                       by-selector, no-segmentation, priority, qos,
                       record-route, source-route]
    - name: reply-ntf
      doc: An echo reply, sent only to the socket that asked.
      attribute-set: xecho_clnp
      event:
        attributes: [cookie, source, destination, ifindex, time, round-trip,
                     length, lifetime, request-lifetime, request-route,
                     reply-route, data]
    - name: report-ntf
      doc: An error report about a request, sent only to the socket that asked.
      attribute-set: xecho_clnp
      event:
        attributes: [cookie, source, destination, ifindex, time, round-trip,
                     length, lifetime, request-lifetime, request-route,
                     reply-route, reason, pointer]
    - name: neighbor-get
      doc: What ES-IS has learned. Static neighbours are lines of the policy.
      attribute-set: xecho_clnp
      dump:
        reply:
          attributes: [net, ifindex, dev, lladdr, role, holding-time]
    - name: status-get
      doc: The counters start when the policy first has "clnp on".
      attribute-set: xecho_clnp
      do:
        reply:
          attributes: [links, neighbors, reassembly-bytes, clients, counter]
    - name: learned-set
      doc: |
        Replace all routes of this socket. A table may take several messages,
        each with the same total, and takes effect as a whole with its last
        route. A message whose first is 0 begins anew, and a total of 0 withdraws
        the routes. After an error the routes in force stay, and the unfinished
        table is dropped. The routes are no part of the policy, need no link to
        have CLNP on, and go when the socket closes.

        Up to hops-max routes may have one prefix (else E2BIG). The first that is
        usable is taken. EUSERS means that too many sockets have routes.
      attribute-set: xecho_clnp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [first, total, learned]
    - name: learned-get
      doc: |
        Every socket's routes, one in each message, with the name of its link if
        that exists. The dump is marked as interrupted if a table changed.
      attribute-set: xecho_clnp
      dump:
        reply:
          attributes: [learned, owner, dev]
