format: 1
description: What message loss costs. Reliable delivery resends, and keeps its result. Best effort goes on with stale values, and loses accuracy.
engine: simulated
repeats: 5

generate: {nodes: 30, samples: 200, order: 3, shift: laplacian, snr-db: 30}
solver: {order: 3, shift: laplacian, starts: [commutation, unit], max-iterations: 30}

sweep:
  network.loss: [0, 0.01, 0.03, 0.1, 0.3]
  network.delivery: [reliable, best-effort]

expect:
  exit: 0
