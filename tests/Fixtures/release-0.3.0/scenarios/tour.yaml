format: 1
description: >
  Noise-free signals on 30 sensors. The paper's method and the default solver fit the same data, and then the default
  solver does so on a network that loses a fifth of its messages while nodes crash.
engine: actors

# The table counts each run's warnings, and its report has them.
print-warnings: no

generate: {graph: sensor, nodes: 30, samples: 500, order: 5, shift: laplacian}
solver: {order: 5, shift: laplacian}

cases:
  - {name: the paper's method, solver: {method: paper}}
  - {name: the default solver, expect: {verdict: holds}}
  - name: the same under faults
    engine: simulated
    network: {loss: 0.2, crashes: 3}
    expect: {same-model: yes, faults.crashes: 3}
