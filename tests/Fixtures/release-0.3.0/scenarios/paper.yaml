format: 1
description: >
  The experiment of Natali, Coutino and Leus (MLSP 2020). Each case names the shift that generated
  the data, then the one that the solver assumes: L is a Laplacian, and W a weighted adjacency matrix.
engine: actors
seed: 0

generate: {graph: sensor, nodes: 30, samples: 500, order: 5}
solver:
  method: paper
  order: 5
  starts: [A, L, candidates, random]

cases:
  - {name: L/L, generate: {shift: laplacian}, solver: {shift: laplacian}}
  - {name: W/W, generate: {shift: adjacency}, solver: {shift: adjacency}}
  - {name: W/L, generate: {shift: adjacency}, solver: {shift: laplacian}}

expect:
  exit: 0
