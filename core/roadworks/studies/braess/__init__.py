"""Braess's paradox: where less road makes traffic quicker."""

from roadworks.studies.braess.findings import Cut, Findings
from roadworks.studies.braess.study import METHODS, find_cuts

__all__ = ["METHODS", "Cut", "Findings", "find_cuts"]
