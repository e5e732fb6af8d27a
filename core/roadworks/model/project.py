"""What a `.roadworks` file holds."""

from dataclasses import dataclass, field, replace
from typing import Self

from roadworks.model.district import District
from roadworks.model.investment import Investment
from roadworks.model.plan import Plan
from roadworks.model.scenario import Scenario
from roadworks.model.settings import SearchSettings


@dataclass(frozen=True)
class Project:
    name: str
    scenario: Scenario
    plans: tuple[Plan, ...] = ()
    """Each under its own name; the last is the current one."""
    search: SearchSettings = field(default_factory=SearchSettings)
    description: str = ""
    credit: str = ""
    """The source and licence of the data, shown beside maps and in exports."""
    warnings: tuple[str, ...] = ()
    """What was assumed or dropped on import."""
    districts: tuple[District, ...] = ()
    """The planner's own. With none, the city is divided automatically."""
    investment: Investment = field(default_factory=Investment)

    @property
    def plan(self) -> Plan | None:
        return self.plans[-1] if self.plans else None

    def with_plan(self, plan: Plan) -> Self:
        """Make `plan` the current one, in place of any plan of the same name."""
        others = (kept for kept in self.plans if kept.name != plan.name)
        return replace(self, plans=(*others, plan))

    def is_stale(self, plan: Plan) -> bool:
        return plan.fingerprint != self.scenario.fingerprint
