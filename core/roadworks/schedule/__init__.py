"""The evaluator, the rules and the optimizers."""

from roadworks.schedule.evaluation import PossibleStart, evaluate, period_state, possible_starts
from roadworks.schedule.evaluator import Cost, Evaluator
from roadworks.schedule.optimisation import optimise
from roadworks.schedule.optimizers import OPTIMIZERS
from roadworks.schedule.optimizers.base import Optimizer

__all__ = [
    "OPTIMIZERS", "Cost", "Evaluator", "Optimizer", "PossibleStart", "evaluate", "optimise",
    "period_state", "possible_starts",
]  # fmt: skip
