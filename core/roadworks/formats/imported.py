"""What every network reader returns."""

from dataclasses import dataclass

from roadworks.model import Demand, Network


@dataclass(frozen=True)
class Imported:
    name: str
    network: Network
    demand: Demand | None = None
    """None where the source has no trips, which are then estimated."""
    credit: str = ""
    warnings: tuple[str, ...] = ()
    """What was assumed or dropped, in plain words."""
