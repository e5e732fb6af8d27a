"""The optimizers. To add one, write its file and list it here."""

from roadworks.schedule.optimizers import anneal, ants, genetic, greedy, tabu
from roadworks.schedule.optimizers.base import Optimizer

OPTIMIZERS: dict[str, Optimizer] = {
    "auto": anneal.OPTIMIZER,
    "greedy": greedy.OPTIMIZER,
    "anneal": anneal.OPTIMIZER,
    "genetic": genetic.OPTIMIZER,
    "tabu": tabu.OPTIMIZER,
    "ants": ants.OPTIMIZER,
}
