"""What fleets may catch with the flexibilities that they have, and how a catch is charged."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.rules.transfers import allowance, carried
from engine.scenarios.fleets import FleetBehaviour
from engine.simulation.fleets.layout import Layout
from engine.simulation.fleets.stopping import Role
from engine.simulation.track import Track

_ALL = slice(None)


@dataclass(frozen=True)
class Settlement:
    """Tonnes, shaped like the catch."""

    discards: Floats  # with the de minimis
    de_minimis: Floats
    borrowed: Floats  # from next year
    received: Floats  # landed on the fleet's quotas of other stocks
    given: Floats  # used to land other stocks
    balance: Floats  # banked for next year, or below zero owed


class Quotas:
    """Arrays are [pair, future] for one managed year, and [year, pair, future] for a slice.

    `pairs` must hold whole fleets.
    """

    def __init__(
        self,
        behaviour: FleetBehaviour,
        layout: Layout,
        track: Track,
        years: int | slice,
        pairs: slice = _ALL,
    ) -> None:
        extra, stocks, role = track.extra, layout.pair_stock[pairs], layout.role[pairs, None]
        self._fleets, self._has_quota = layout.pair_fleet[pairs], role != Role.EFFORT
        obliged = role == Role.OBLIGED

        def by_pair(name: str) -> Floats:
            return np.asarray(extra[name][years].take(stocks, axis=-2))

        self._quota = self._held = self.limit = by_pair("allowed") * layout.quota_share[pairs, None]
        self._balance = self._year_share = self._de_minimis = self._offered = self._receives = None
        if "balance" in extra:
            self._balance = extra["balance"][years, pairs]
            self._year_share = by_pair("transfer_share") * self._has_quota
            self._held = allowance(self._quota, self._balance, 0.0)
            self.limit = allowance(self._quota, self._balance, self._year_share)
        self._landable = self.limit
        if behaviour.de_minimis:
            self._de_minimis = behaviour.de_minimis * self._quota * obliged
            self.limit = self.limit + self._de_minimis
        if behaviour.species_transfer:
            self._receives = by_pair("safe") * obliged
            self._offered = behaviour.species_transfer * self._quota * self._receives

    @property
    def pool(self) -> Floats:
        """One year's transfers between species, or no rows where there are none.

        For every pair the quota held, then the most that each gives, then whether each may receive.
        """
        if self._offered is None or self._receives is None:
            return self.limit[:0]
        return np.concatenate([self._held, self._offered, self._receives])

    def settle(self, catch: Floats) -> Settlement:
        """Catch over the quota held is first de minimis, then borrowed, then put on other stocks.

        The rest is discarded.
        """
        de_minimis = borrowed = received = given = balance = np.broadcast_to(0.0, catch.shape)
        over = excess(catch, self._held, catch)
        over *= self._has_quota
        if self._de_minimis is not None:
            de_minimis = np.minimum(over, self._de_minimis)
            over = over - de_minimis
        if self._balance is not None:
            borrowed = np.minimum(over, self._landable - self._held)
            over = excess(over, borrowed, catch)
        if self._offered is not None and self._receives is not None:
            needed = over * self._receives
            spare = np.clip(self._held - catch, 0, self._offered)
            all_needed, all_spare = self._of_fleet(needed), self._of_fleet(spare)
            moved = np.minimum(all_needed, all_spare)
            received, given = needed * ratio(moved, all_needed), spare * ratio(moved, all_spare)
            over = excess(over, received, catch)
        if self._balance is not None and self._year_share is not None:
            used = np.minimum(catch, self._held) + borrowed + given
            balance = carried(self._quota, self._balance, used, self._year_share)
        discards = over if self._de_minimis is None else over + de_minimis
        return Settlement(discards, de_minimis, borrowed, received, given, balance)

    def _of_fleet(self, values: Floats) -> Floats:
        """For each pair, the sum over its fleet's pairs."""
        _, starts, fleet = np.unique(self._fleets, return_index=True, return_inverse=True)
        return np.add.reduceat(values, starts, axis=-2).take(fleet, axis=-2)


def excess(amount: Floats, covered: Floats, catch: Floats) -> Floats:
    """What is not covered, leaving out the rounding error of the search for effort."""
    over = amount - covered
    over *= over > 1e-9 * catch
    return np.abs(over, out=over)
