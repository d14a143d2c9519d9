format: 1
description: Three worker processes. One is killed, one is frozen for a while, and the model is unchanged.
engine: cluster

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, random-starts: 0}

cluster: {workers: 3}
faults:
  - {kind: kill-worker, worker: 1, from-round: 20}
  - {kind: pause-worker, worker: 2, from-round: 60, duration: 10s}

expect:
  same-model: yes
  faults.workersLost: {min: 1}
