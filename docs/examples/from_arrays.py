"""From NumPy arrays to a data frame of weights."""

import json
import subprocess

import numpy as np
import pandas as pd  # type: ignore[import]

# A chain of four nodes with the weights 0.5, 1 and 1.5, and y = x + 0.3 S x.
shift = np.diag([0.5, 1.0, 1.5], 1)
shift += shift.T
random = np.random.default_rng(0)
x = random.standard_normal((500, 4))  # a row for each sample
y = x + 0.3 * x @ shift + 0.01 * random.standard_normal(x.shape)

np.savez("data.npz", support=shift != 0, x=x, y=y)
files = "--graph data.npz:support --x data.npz:x --y data.npz:y"
command = f"nfa fit {files} --json --force --out out/arrays"
summary = json.loads(subprocess.check_output(command.split()))

weights = pd.read_csv("out/arrays/edges.csv")
print(summary["verdict"], summary["shift"], "of order", summary["order"])
print(weights.round(3))
