format: 1
description: The nodes elect their coordinator. It crashes and returns, and a later one dies for good; each time the others elect again and go on.
engine: simulated

generate: {nodes: 100, samples: 200, order: 2, shift: laplacian, snr-db: 30}
# The weights beside a lost node are barely determined, and would creep on for hundreds of steps.
solver: {order: 2, shift: laplacian, starts: [unit], tolerance: 1e-4}
network: {coordinator: elected, survive: yes}

faults:
  - {kind: coordinator-crash, from-round: 40, duration: 2s}
  - {kind: death, nodes: [coordinator], from-round: 100}

expect:
  lostNodes: {min: 1, max: 1}
  faults.elections: {min: 3}
