format: 1
description: A sensor field on a slow radio. The coordinator is attached to one gateway, and sums travel along a tree.
engine: simulated

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, random-starts: 0}

network:
  coordinator-links: tree
  bandwidth: 1200bit/s
  latency: 50ms
  jitter: 20ms
  compute-time: 100ms
  loss: 0.02

expect:
  same-model: yes
