format: 1
description: Links that lose, duplicate and reorder messages. The model is the same as on perfect links.
engine: simulated

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, random-starts: 0}

network: {latency: 2ms, jitter: 1ms}
faults:
  - {kind: loss, probability: 0.3}
  - {kind: burst, enter: 0.02, leave: 0.3}
  - {kind: duplicate, probability: 0.1}
  - {kind: delay, probability: 0.2, jitter: 10ms}

expect:
  same-model: yes
  faults.dropped: {min: 1000}
