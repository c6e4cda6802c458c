"""The energy that more reliable branches would save, for many alternatives from one set of random states.

Each state is solved once. An alternative changes only how likely the state is, and so its weight. The
differences therefore carry none of the noise that two separate runs would.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gishealth.reliability.adequacy.estimates import Estimate, estimate_difference, estimate_loss
from gishealth.reliability.adequacy.generation import generation_adequacy
from gishealth.reliability.adequacy.network import Branch, Network
from gishealth.reliability.adequacy.sampling import StateSampler
from gishealth.reliability.adequacy.shedding import Floats, LoadShedding
from gishealth.reliability.adequacy.simulation import Progress, Sampling

NOISE = 1e-6
"""A share of the peak load below which two amounts of shedding are the same."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """Case 0 is the network as it is, and the alternatives follow. Energies are per pass of the load curve.

    A shortage of generation costs every case the same, and is known exactly. Only what the network adds to
    it is sampled.
    """

    generation_mwh: float
    network_mwh: Floats
    """Weighted: a row for each state in which the network adds to the loss, and a column for each case."""
    unavailabilities: Floats
    worst_mwh: float
    samples: int

    def eens_mwh(self, case: int) -> Estimate:
        added, exact = (
            estimate_loss(self.network_mwh[:, case], self.samples, self.worst_mwh),
            self.generation_mwh,
        )
        return replace(added, value=exact + added.value, low=exact + added.low, high=exact + added.high)

    def saving_mwh(self, case: int, against: int = 0) -> Estimate:
        if np.array_equal(self.unavailabilities[case], self.unavailabilities[against]):
            return Estimate.exactly(0)
        differences = self.network_mwh[:, against] - self.network_mwh[:, case]
        return estimate_difference(differences, self.samples, self.worst_mwh)

    def largest_saving_mwh(self) -> Estimate:
        savings = (self.saving_mwh(case) for case in range(1, len(self.unavailabilities)))
        return max(savings, key=lambda saving: (saving.value, saving.high))


def compare_branches(
    network: Network, alternatives: Sequence[Sequence[Branch]], sampling: Sampling, progress: Progress
) -> Comparison:
    """Each alternative is the network's branches with other failure rates and repair times.

    Sampling stops when the largest saving is known as precisely as asked.
    """
    cases = np.array(
        [[branch.unavailability for branch in case] for case in (network.branches, *alternatives)]
    )
    sampler, shedding = StateSampler(network, cases, sampling.seed), LoadShedding(network)
    hours, peak_mw = len(network.load_pu), network.peak_load_mw
    worst_mwh = sampler.max_weight * hours * max(network.load_pu) * peak_mw
    found = Comparison(generation_adequacy(network).eens_mwh, np.zeros((0, len(cases))), cases, worst_mwh, 0)
    done = 0.0
    while done < 1:
        states = sampler.draw(sampling.next_batch(found.samples))
        shortage_mw = np.maximum(states.load_pu * peak_mw - states.capacity_mw.sum(axis=1), 0)
        added_mw = np.array([shedding.least_mw(state) for state in states]) - shortage_mw
        added_mwh = (hours * added_mw[:, None] * states.weights)[added_mw > NOISE * peak_mw]
        found = replace(
            found,
            network_mwh=np.vstack((found.network_mwh, added_mwh)),
            samples=found.samples + len(added_mw),
        )
        done = sampling.share_done(found.samples, found.largest_saving_mwh())
        progress(done)
    return found
