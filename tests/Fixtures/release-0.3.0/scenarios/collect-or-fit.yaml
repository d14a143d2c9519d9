format: 1
description: When fitting in the network pays, on an 802.15.4 radio. Collecting the raw signals at a gateway costs in proportion to both the samples and the distance. The fit sends each sample only a few hops, but adds passes that cost the same for any number of samples.
engine: simulated

generate: {nodes: 1000, order: 2, shift: laplacian, snr-db: 30}
solver: {order: 2, shift: laplacian}
network: {radio: 802.15.4}

sweep:
  generate.samples: [300, 1000, 3000, 10000]

expect:
  truth.weightError: {max: 0.05}
