"""Write a decentralized method as one loop, and run it on the network of NetworkFilterActors."""

from ._fit import Fit, FitError, fit
from ._node import Array, Exchange, Heard, Node, Rounds
from ._serve import serve

__all__ = ["Array", "Exchange", "Fit", "FitError", "Heard", "Node", "Rounds", "fit", "serve"]
