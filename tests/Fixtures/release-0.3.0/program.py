"""Uses every key of the line protocol, and logs each event that it gets."""
import json
import sys
from typing import Any

for line in sys.stdin:
    print(line, end="", file=sys.stderr)
    event = json.loads(line)
    answer: dict[str, Any] = {}
    if event["event"] == "start":
        answer["send"] = [{"to": event["neighbours"][0], "tag": 1, "values": [event["x"][0]]}, {"values": []}]
        answer["timers"] = [{"after": 0.5, "tag": 2}]
        answer["store"] = [1]
        answer["estimate"] = {"weights": {other: 2 for other in event["neighbours"]}}
    elif event["event"] == "timer":
        answer["estimate"] = {"taps": [1, -0.25]}
    print(json.dumps(answer), flush=True)
