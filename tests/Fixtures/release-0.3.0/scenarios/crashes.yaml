format: 1
description: Node actors and the coordinator crash and are restarted by supervision, while one node straggles.
engine: simulated

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, random-starts: 0}

faults:
  - {kind: crash, count: 8, from-round: 3, to-round: 90, duration: 50ms}
  - {kind: coordinator-crash, from-round: 40}
  - {kind: straggler, nodes: [n7], delay: 3ms}

expect:
  same-model: yes
  faults.crashes: {min: 8}
