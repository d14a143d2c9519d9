format: 1
description: One small fit on any engine. Docker Compose runs it on a cluster.

generate: {nodes: 60, samples: 200, order: 2, shift: laplacian, snr-db: 30}
solver: {order: 2, shift: laplacian}

expect:
  verdict: holds
