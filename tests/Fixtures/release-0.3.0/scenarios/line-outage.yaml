format: 1
description: >
  A power grid of 16 buses is identified from its injections and angles. Its nodes then watch 600 more rows, over links
  that lose a tenth of their messages, and name the line that trips.
engine: simulated

generate: {graph: grid, nodes: 16, samples: 400, inverse: yes, taps: [0, 1], snr-db: 40, change: cut, stream-rows: 600}
solver: {inverse: yes, order: 1, shift: laplacian}
network: {loss: 0.1}

expect:
  edgeAlarms: 1
  sensorAlarms: 0
  fitsModel: yes
