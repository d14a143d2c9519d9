"""Order 1 in one exchange: each node regresses its output on the inputs."""

import json
import sys
from typing import Any

import numpy as np

starts: dict[str, dict[str, Any]] = {}  # each node's start event
heard: dict[str, dict[str, list[float]]] = {}  # its neighbours' inputs

for line in sys.stdin:
    event = json.loads(line)
    node = event["node"]
    answer: dict[str, Any] = {}
    if event["event"] == "start":
        starts[node], heard[node] = event, {}
        answer["send"] = [{"values": event["x"]}]
    else:
        heard[node][event["from"]] = event["values"]
        x, y = np.array(starts[node]["x"]), np.array(starts[node]["y"])
        others = np.array(list(heard[node].values()))
        if starts[node]["shift"] == "laplacian":
            others = x - others
        regressors = np.vstack([x, others]).T
        h0, *weights = np.linalg.lstsq(regressors, y, rcond=None)[0]
        answer["estimate"] = {
            "weights": dict(zip(heard[node], weights)),
            "taps": [h0, 1],
        }
    print(json.dumps(answer), flush=True)
