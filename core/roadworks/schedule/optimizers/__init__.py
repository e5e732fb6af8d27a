"""The optimizers. To add one, write its file and list it here."""

from roadworks.schedule.optimizers import anneal, ants, auto, exact, genetic, greedy, milp, tabu
from roadworks.schedule.optimizers.base import Optimizer

OPTIMIZERS: dict[str, Optimizer] = {
    "auto": auto.OPTIMIZER,
    "exact": exact.OPTIMIZER,
    "greedy": greedy.OPTIMIZER,
    "anneal": anneal.OPTIMIZER,
    "genetic": genetic.OPTIMIZER,
    "tabu": tabu.OPTIMIZER,
    "ants": ants.OPTIMIZER,
    "milp": milp.OPTIMIZER,
}
