format: 1
description: When fitting in the network pays. Its traffic hardly grows with the samples beyond one flood, while that of collecting the raw signals at a gateway grows with both the samples and the distance. The checks are off, so only the fit is counted.
engine: actors

generate: {nodes: 1000, order: 2, shift: laplacian, snr-db: 30}
solver: {order: 2, shift: laplacian, starts: [commutation], checks: no}
network: {coordinator-links: tree}

sweep:
  generate.samples: [100, 300, 1000, 3000, 10000]
