"""Spreads the largest first input through the network.

It has a bug, which docs/faults.md finds.
"""

import json
import sys
from typing import Any

BEATS = 40
largest: dict[str, float] = {}
neighbours: dict[str, list[str]] = {}

for line in sys.stdin:
    event = json.loads(line)
    node = event["node"]
    answer: dict[str, Any] = {}
    if event["event"] == "start":
        largest[node], neighbours[node] = event["x"][0], event["neighbours"]
        if event["stored"] is None:
            answer["timers"] = [{"after": 0.01, "tag": 1}]
        answer["store"] = [1]
    elif event["event"] == "message":
        largest[node] = max(largest[node], event["values"][0])
    elif event["tag"] < BEATS:
        answer["send"] = [{"values": [largest[node]]}]
        answer["timers"] = [{"after": 0.1, "tag": event["tag"] + 1}]
    answer["estimate"] = {
        "weights": {other: 1 for other in neighbours[node]},
        "taps": [largest[node], 0],
    }
    print(json.dumps(answer), flush=True)
