format: 1
description: One fit under a fixed coordinator with a link to every node, one at the end of a tree, and an elected one.
engine: simulated
repeats: 3

generate: {nodes: 100, samples: 500, order: 2, shift: laplacian, snr-db: 30}
solver: {order: 2, shift: laplacian, random-starts: 0, checks: no}

cases:
  - {name: star}
  - {name: tree, network: {coordinator-links: tree}}
  - {name: elected, network: {coordinator: elected}}

expect:
  truth.weightError: {max: 0.05}
