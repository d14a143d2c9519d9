format: 1
description: A thousand sensors with noisy outputs.

generate: {nodes: 1000, samples: 200, order: 3, shift: laplacian, snr-db: 40}
solver: {order: 3, shift: laplacian}

expect:
  verdict: holds
  truth.weightError: {max: 0.05}
