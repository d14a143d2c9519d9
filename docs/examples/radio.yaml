format: 1
description: Three methods learn the same 20 nodes over an 802.15.4 radio.

generate: {nodes: 20, samples: 2400, order: 1, snr-db: 30}
solver: {order: 1, shift: laplacian}
network: {radio: 802.15.4}

cases:
  - {name: coordinator}
  - {name: elected leader, network: {coordinator: elected}}
  - {name: no coordinator, solver: {method: diffusion}}
