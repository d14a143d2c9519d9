format: 1
description: Three sensors of 300 die for good in round 3. The fit goes on without them, and marks the weights that it can no longer determine.
engine: simulated

generate: {nodes: 300, samples: 200, order: 2, shift: laplacian, snr-db: 30}
solver: {order: 2, shift: laplacian, random-starts: 0}
network: {coordinator-links: tree, survive: yes}

faults:
  - {kind: death, count: 3, from-round: 3}

expect:
  verdict: holds
  lostNodes: {min: 3, max: 3}
