# Uses every key of format 1.
format: 1
name: every key
description: Not meant to be run.
engine: simulated
seed: 3
repeats: 2
solver:
  {order: auto, shift: auto, method: newton, max-order: 4, max-iterations: 9, target-nmse: 0.01, tolerance: 1e-6, holdout: 0.1, validation: 0.3, l1: 0.001,
   starts: [A, L, candidates, commutation, raise, unit, random], random-starts: 2, rho: 0.1, rho-decay: 0.8, inner-iterations: 3, rho-edges: rho.csv, initial: start.csv}
network:
  {loss: 0.1, duplicate: 0.1, delay: 5ms, crashes: 1, events: yes, delivery: best-effort, coordinator-links: tree, latency: 2ms, jitter: 500us,
   bandwidth: 250kbit/s, compute-time: 1ms, bits: 8, resend-after: 1s, hop-deadline: 2min, deadline: 1h}
cluster: {workers: 2, wait-for: 3, bind: 127.0.0.1, advertise: localhost, port: 7700, certificate: certs, insecure: no, join-timeout: 30s}
faults:
  - {kind: loss, probability: 0.2, links: [[n0, n1]], one-way: true, traffic: neighbour, from-round: 2, to-round: 5}
  - {kind: burst, enter: 0.1, leave: 0.5, from: 1s, until: 2s}
  - {kind: duplicate, probability: 0.5}
  - {kind: delay, delay: 1ms, jitter: 2ms}
  - {kind: straggler, count: 2, delay: 3ms}
  - {kind: outage, nodes: [n2]}
  - {kind: partition, nodes: [n3, coordinator]}
  - {kind: crash, count: 3, duration: 1s}
  - {kind: coordinator-crash}
  - {kind: kill-worker, worker: 1}
  - {kind: pause-worker, worker: 2, duration: 3s}
  - {kind: cut-worker, worker: 2}
cases:
  - name: generated
    generate: {graph: stochastic-block, nodes: 40, samples: 90, order: 2, shift: adjacency, taps: [1, 2], snr-db: 20, degree: 4, blocks: 2, mixing: 0.2, decades: 1, false-edges: 0.1}
  - name: pairs
    data: {graph: g.csv, x: x.csv, y: y.csv, truth: t.json, layout: rows, graph-layout: edges, header: yes, decimal: comma}
  - name: series
    data: {coordinates: c.csv, neighbours: 4, series: s.csv}
sweep:
  faults.1.probability: [0.1, 0.3]
