"""From NumPy arrays to a data frame of weights."""

import numpy as np

import nfa

# A chain of four nodes with the weights 0.5, 1 and 1.5, and y = x + 0.3 S x.
shift = np.diag([0.5, 1.0, 1.5], 1)
shift += shift.T
random = np.random.default_rng(0)
x = random.standard_normal((500, 4))  # a row for each sample
y = x + 0.3 * x @ shift + 0.01 * random.standard_normal(x.shape)

fit = nfa.fit(shift != 0, x, y)
print(fit.summary["verdict"], fit.summary["shift"], "of order", fit.summary["order"])
print(fit.edges.round(3))
