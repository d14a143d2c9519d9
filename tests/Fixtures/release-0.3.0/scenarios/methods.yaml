format: 1
description: Five methods on the same data. Add your own with --program.
engine: simulated
repeats: 5
print-warnings: no

generate: {nodes: 30, samples: 2000, order: 1, shift: laplacian, snr-db: 30}
solver: {order: 1, shift: laplacian, checks: no}

cases:
  - {name: paper, solver: {method: paper}}
  - {name: newton, solver: {method: newton}}
  - {name: elected, solver: {method: newton}, network: {coordinator: elected}}
  - {name: diffusion, solver: {method: diffusion}}
  - {name: tracking, solver: {method: tracking}}

expect:
  truth.weightError: {max: 0.1}
