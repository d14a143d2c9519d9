format: 1
engine: simulated
generate: {nodes: 30, samples: 10, order: 1, degree: 4}
solver: {order: 1, shift: laplacian, checks: no}
print-warnings: no

faults:
  - {kind: loss, probability: 0.1}

expect:
  disagreement: 0
  faults.dropped: {min: 1}
