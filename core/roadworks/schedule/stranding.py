"""Works may not cut off, between them, trips that none of them cuts off alone."""

from typing import NamedTuple

from roadworks.schedule.evaluator import Evaluator
from roadworks.schedule.stretches import Situation, Stretcher, bits_of, members


class Cut(NamedTuple):
    """Works that strand a demand pair together, and so may not meet. Each field is bits."""

    pair: int
    active: int
    finished: int
    unless_active: int
    """With any of these there as well the trips are lost anyway, and meeting is allowed."""
    unless_finished: int


class Stranding:
    def __init__(self, stretcher: Stretcher, evaluator: Evaluator) -> None:
        self._stretcher, self._evaluator = stretcher, evaluator
        works = stretcher.scenario.works
        self._shrinking = bits_of(p for p, work in enumerate(works) if work.capacity_after < 1)
        # A finished work bears on what is closed only where some capacity is lost for good.
        self._lasting = stretcher.lasting if self._shrinking or evaluator.capacity_strands else 0
        self._busiest = max(p.demand_factor for s in stretcher.timeline.spells for p in s.slices)
        self._pairs: dict[tuple[int, int], frozenset[int]] = {}
        self.cuts: list[Cut] = []
        """Those learnt so far."""

    def pairs(self, active: int, finished: int = 0) -> frozenset[int]:
        key = active, finished & self._lasting
        if key not in self._pairs:
            state = self._stretcher.state(Situation(*key, self._busiest))
            self._pairs[key] = self._evaluator.stranded_pairs(state)
        return self._pairs[key]

    def forbidden(self, situation: Situation, background: int) -> frozenset[int]:
        """The pairs that are cut off, but neither by one work nor by the fixed works alone."""
        active, finished, _ = situation
        if not (pairs := self.pairs(active, finished)):
            return pairs
        return pairs.difference(
            self.pairs(active & background, finished & background),
            *(self.pairs(1 << work) for work in members(active)),
            *(self.pairs(0, 1 << work) for work in members(finished & self._shrinking)),
        )

    def culprits(self, situation: Situation, pair: int) -> tuple[int, int]:
        """Active and finished works that strand a pair, and of which none can be spared."""
        active, finished = situation.active, situation.finished & self._lasting
        for work in members(active):
            if pair in self.pairs(active ^ (1 << work), finished):
                active ^= 1 << work
        for work in members(finished & self._shrinking):
            if pair in self.pairs(active, finished ^ (1 << work)):
                finished ^= 1 << work
        return active, finished & self._shrinking

    def learn(self, situation: Situation, background: int) -> list[Cut]:
        """The cut that forbids a situation, if it is forbidden."""
        if not (pairs := self.forbidden(situation, background)):
            return []
        pair, everyone = min(pairs), range(len(self._stretcher.scenario.works))
        alone = bits_of(work for work in everyone if pair in self.pairs(1 << work))
        for_good = bits_of(w for w in members(self._shrinking) if pair in self.pairs(0, 1 << w))
        widening = self._lasting & ~self._shrinking & ~situation.finished
        cut = Cut(pair, *self.culprits(situation, pair), alone, for_good | widening)
        if cut not in self.cuts:
            self.cuts.append(cut)
        return [cut]
