format: 1
description: Five nodes are cut off for two seconds, and later two can listen but not speak. Both partitions heal.
engine: simulated

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, random-starts: 0}

faults:
  - {kind: partition, nodes: [n0, n1, n2, n3, n4], from: 100ms, until: 2100ms}
  - {kind: partition, nodes: [n10, n11], one-way: true, from-round: 60, to-round: 62}

expect:
  same-model: yes
  faults.dropped: {min: 1}
