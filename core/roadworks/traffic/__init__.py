"""What a state of the network costs."""

from roadworks.traffic.base import Assignment, Routes, TrafficModel
from roadworks.traffic.equilibrium import Equilibrium
from roadworks.traffic.registry import MODELS, ModelInfo, traffic_model, turn_warnings

__all__ = [
    "MODELS", "Assignment", "Equilibrium", "ModelInfo", "Routes", "TrafficModel", "traffic_model",
    "turn_warnings",
]  # fmt: skip
