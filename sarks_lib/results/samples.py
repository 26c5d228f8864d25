"""How the samples lie to one another: principal components, and nearest neighbours."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ..core.dna import Array
from ..core.errors import first_few
from ..core.replicates import Replicates

_VARIABLE = 500
_CLEAR = 0.9
"""With this share of like neighbours, the samples cluster."""


def condition_values(conditions: "pd.Series[str]") -> "pd.Series[float] | None":
    """The conditions as numbers, if all are."""
    values = pd.to_numeric(conditions, errors="coerce").astype(float)
    return values if np.isfinite(values).all() else None


def condition_order(conditions: "pd.Series[str]") -> list[str]:
    """Numbers in ascending order, and names as the sample sheet has them."""
    values = condition_values(conditions)
    if values is not None:
        conditions = conditions.iloc[np.argsort(values.to_numpy(), kind="stable")]
    return list(dict.fromkeys(conditions))


def _nearest(columns: Array) -> Array:
    products = columns.T @ columns
    distances = np.diag(products)[:, None] + np.diag(products) - 2 * products
    np.fill_diagonal(distances, np.inf)
    return np.asarray(distances.argmin(axis=1))


@dataclass(frozen=True, eq=False)
class Ordination:
    """The samples, placed by the rows whose log counts vary most."""

    samples: pd.DataFrame
    rows: int
    components: Array
    """Each sample's place on the first two principal components."""
    shares: Array
    """Their shares of the variance."""
    nearest: Array
    """Each sample's nearest other one, by Euclidean distance over all those rows."""
    nearest_beside_blocks: Array
    """The same, once each block's mean is taken out."""

    @classmethod
    def of(cls, replicates: Replicates) -> Self:
        """Centre the most variable rows, and decompose the samples' products."""
        expression = replicates.expression
        top = expression[np.argsort(-expression.var(axis=1), kind="stable")[:_VARIABLE]]
        centred = top - top.mean(axis=1, keepdims=True, dtype=float)
        products = centred.T @ centred
        values, vectors = np.linalg.eigh(products)
        values, vectors = np.maximum(values[:-3:-1], 0), vectors[:, :-3:-1]
        # An eigenvector's sign is arbitrary, so the first sample goes left and down.
        components = np.where(vectors[0] > 0, -vectors, vectors) * np.sqrt(values)
        shares = values / (np.trace(products) or 1)
        samples = replicates.samples.reset_index(drop=True)
        means = pd.DataFrame(centred.T).groupby(samples["block"].fillna("")).transform("mean")
        nearest = _nearest(centred), _nearest(centred - means.to_numpy().T)
        return cls(samples, len(top), components.round(4), shares, *nearest)

    def sentence(self) -> str:
        """Whether the samples cluster by condition, and by what measure."""
        alike, chance = self._alike("condition", self.nearest)
        if alike.empty:
            return self._without_repeats()
        measure = (
            f"for {alike.sum()} of {len(alike)}, the nearest sample is of the same condition,"
            f" where chance would give {chance:.1f}"
        )
        if alike.mean() >= _CLEAR:
            verdict = "cluster by condition"
        elif alike.sum() >= (chance + len(alike)) / 2:
            verdict = "cluster only partly by condition"
        else:
            return f"The samples do not cluster by condition: {measure}.{self._by_block()}"
        strays = self.samples["sample"][alike.index[~alike]].tolist()
        named = f" Nearer to another condition: {first_few(strays, 5)}." if strays else ""
        return f"The samples {verdict}: {measure}.{named}"

    def _alike(self, column: str, nearest: Array) -> tuple["pd.Series[bool]", float]:
        """Which samples share a label with their nearest, and how many would by chance.

        A sample that is alone with its label does not count.
        """
        labels = self.samples[column].fillna("")
        others = labels.map(labels.value_counts()) - 1
        alike = labels == labels.to_numpy()[nearest]
        return alike[others > 0], float(others.sum() / (len(labels) - 1))

    def _by_block(self) -> str:
        alike, chance = self._alike("block", self.nearest)
        if self.samples["block"].nunique() < 2 or alike.sum() <= (chance + len(alike)) / 2:
            return ""
        rest, _ = self._alike("condition", self.nearest_beside_blocks)
        return (
            f" For {alike.sum()} of {len(alike)} it is of the same block, which the model allows"
            f" for; with the blocks' means taken out, it is of the same condition for {rest.sum()}."
        )

    def _without_repeats(self) -> str:
        values = condition_values(self.samples["condition"])
        if values is None or len(values) < 4 or not self.shares[0]:
            return "Each condition has one sample, so whether they cluster cannot be told."
        rho = abs(values.rank().corr(pd.Series(self.components[:, 0]).rank()))
        return (
            "Each condition has one sample, so they cannot cluster; the first component follows"
            f" their order with a Spearman correlation of {rho:.2f}."
        )
