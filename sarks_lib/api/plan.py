"""From a data set and options to a search, and its null distribution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from urllib.parse import quote

import numpy as np
import pandas as pd

from ..analysis.contrasts import Training
from ..core.dataset import Dataset
from ..core.errors import OptionError, SarksError
from ..core.independent import Independent
from ..core.options import SIGNS, Options
from ..core.progress import Progress, silent
from ..search import tables
from ..search.boxes import BoxSearch, box_sides
from ..search.grid import BOXES, Setting, StoredThresholds, build_grid
from ..search.null import (
    SEARCH_VERSION,
    Null,
    check_origin,
    merge_shards,
    shard_numbers,
)
from ..search.peaks import Profile
from ..search.retest import Retest
from ..search.statistic import Statistic
from ..search.survey import NULL_STREAM, Search, count_suffixes
from ..stats.adjustment import prepare_responses, transformed_scores
from ..stats.resampling import allowed_exceedances

_DRAWS, _FEWEST_PERMUTATIONS = 2000, 125
"""By default, many contrasts share so many permuted columns, but each gets at least so many."""


@dataclass(frozen=True, eq=False)
class Words:
    """What a search finds. Each table is as in the file of its name."""

    independent: Independent
    options: Options
    null: Null | None
    thresholds: pd.DataFrame
    kmers: pd.DataFrame
    peaks: pd.DataFrame
    merged_peaks: pd.DataFrame
    domains: pd.DataFrame
    profile: Profile | None
    """The landscape of the setting that passed its threshold by most, or came nearest."""
    retests: list[Retest]
    """One for each contrast."""


class Plan(Search):
    """The search that some options ask for. An older `version` is that of a stored null."""

    def __init__(
        self,
        data: Dataset,
        options: Options,
        progress: Progress = silent,
        grid: tuple[Setting, ...] | None = None,
        version: int = SEARCH_VERSION,
    ) -> None:
        if version < 2:
            options = replace(options, exact_only=True, keep_shared=True)
        if version < 3 and "dinucleotides" not in data.columns:
            options = replace(
                options, adjust=tuple(name for name in options.adjust if name != "dinucleotides")
            )
        if version < 3 or not options.standardise:
            data = replace(data, neighbours=None)
        self.independent = independent_of(data, options)
        sequences, guarded = self.independent.data.sequences, options.standardise and version >= 2
        both = options.searches_both_strands(rna=sequences.rna)
        responses = prepare_responses(self.independent.data, options.preparation, winsorise=guarded)
        if responses[1:] and not options.standardise:
            raise OptionError("--preset paper takes one column of scores; choose one")
        if "permutations" not in options.given:
            shared = max(_DRAWS // len(responses), _FEWEST_PERMUTATIONS)
            options = replace(options, permutations=min(options.permutations, shared))
        aligned = version >= 3 and options.standardise
        signs = SIGNS[options.direction] if aligned else ()
        boxes = _box_search(self.independent.data, options, signs, both)
        suffixes = count_suffixes(sequences, both, options.standardise)
        super().__init__(
            sequences=sequences,
            statistics=[
                Statistic(each, options.standardise, options.direction, guarded)
                for each in responses
            ],
            grid=grid or build_grid(options.grid, suffixes, boxes=any(boxes.sides)),
            both_strands=both,
            version=version,
            options=options,
            boxes=boxes,
            progress=progress,
        )

    @classmethod
    def of(
        cls, data: Dataset, options: Options, progress: Progress,
        shards: Sequence[Null] | None = None, stored: StoredThresholds | None = None,
    ) -> "Plan":  # fmt: skip
        """A stored null, or stored thresholds, bring the search that they were made for."""
        if shards and shards[0].version < 3 and data.neighbours:
            plain = replace(data, neighbours=None).checksum(options.adjust)
            if shards[0].checksum != plain:
                raise SarksError(
                    f"{shards[0].source}: made from other sequences or scores, by a release that"
                    " knew no operons or open regions; add --no-operons for a prokaryote, or run"
                    " `sarks permute` again"
                )
        if stored is None:
            return cls(
                data, options, progress, None, shards[0].version if shards else SEARCH_VERSION
            )
        if shards is not None:
            raise OptionError("give either thresholds or a null distribution, not both")
        plan = cls(data, options, progress, tuple(sorted(stored.levels)), stored.version)
        for name, values in plan._lists.items():
            if name in options.given and set(getattr(options, name)) != set(values):
                raise OptionError(f"the thresholds bring their own {name}; leave that option out")
        return plan

    def search(
        self, shards: Sequence[Null] | None = None, stored: StoredThresholds | None = None
    ) -> Words:
        """Find what passes thresholds that are given, or come from a stored or a new null."""
        options, sequences, null = self.options, self.sequences, None
        if stored:
            levels = stored.levels
        else:
            null = self.whole_null(shards)
            levels = null.thresholds(alpha=options.alpha, z=options.z)
        findings, best, profiles = self.survey(levels)
        # The index is the largest thing in memory. The few windows of a strided search outlive it.
        owners, titles, retests = self.index.owners, list(self.independent.data.by_title), []
        del vars(self)["index"]
        for contrast, statistic in enumerate(self.statistics):
            own = [each for each in findings if each.contrast == contrast]
            kmers = tables.kmer_table(own, null)
            aligned = set(kmers["kmer"][[setting == BOXES for setting in kmers["setting"]]])
            boxes = {f.box.word: f.box for f in own if f.box and f.box.word in aligned}
            rows = kmers.loc[kmers["window"] >= 0, ["kmer", "window", "width"]].to_numpy()
            windows = {k: np.array(owners[int(at) :][:n], copy=self.strided) for k, at, n in rows}
            retests.append(Retest(kmers.set_index("kmer"), windows, statistic, levels, null, boxes))
        margins = {s: (best[s] - levels[s]) / (abs(levels[s]) or 1) for s in profiles}
        finite = [setting for setting, margin in margins.items() if math.isfinite(margin)]
        return Words(
            self.independent,
            self.as_used(null),
            null,
            tables.threshold_table(
                levels, null, best, standardised=options.standardise, version=self.version
            ),
            tables.kmer_table(findings, null) if titles[1:] else kmers,
            tables.peak_table(findings, "peaks", sequences, titles),
            tables.peak_table(findings, "merged", sequences, titles),
            tables.domain_table(findings, sequences, null, titles),
            profiles[max(finite, key=margins.__getitem__)] if finite else None,
            retests,
        )

    @property
    def _lists(self) -> dict[str, tuple[float, ...]]:
        return {
            name: tuple(sorted({getattr(each, name) for each in self.grid if each.suffixes}))
            for name in ("half_window", "spatial_length", "min_gini")
        }

    @property
    def origin(self) -> tuple[str, dict[str, str]]:
        """The checksum of the data, and the options that a null distribution depends on."""
        options, listed = self.options, self._lists
        newer = {
            "exact-only": "yes" if options.exact_only else "no",
            "keep-shared": "yes" if options.keep_shared else "no",
        }
        if self.independent.whole.neighbours:
            newer["neighbours"] = "together"
        return self.independent.whole.checksum(options.adjust), {
            "preset": options.preset,
            "strand": "both" if self.both_strands else "forward",
            "direction": options.direction,
            "adjust": ",".join(quote(name.removeprefix("#")) for name in sorted(options.adjust))
            or "none",
            "clip": "none" if options.clip is None else str(float(options.clip)),
            "ranks": "yes" if options.ranks else "no",
            **{name.replace("_", "-"): ",".join(map(str, each)) for name, each in listed.items()},
            "max-gap": str(options.max_gap) if options.gapped else "none",
        } | (newer if self.version >= 2 else {})

    def null(self, shard: tuple[int, int] = (1, 1)) -> Null:
        """Permute the scores, and keep each setting's maxima."""
        options = self.options
        numbers = shard_numbers(options.permutations, shard)
        maxima = self.maxima(options.seed, NULL_STREAM, numbers, "Permuting scores")
        drawn = options.permutations, options.seed
        return Null(self.grid, maxima, *drawn, *self.origin, shard, version=self.version)

    def whole_null(self, shards: Sequence[Null] | None) -> Null:
        """Merge stored shards, if they were made for this search. Without any, permute."""
        options = self.options
        if shards is None:
            if options.z is None:
                allowed_exceedances(options.alpha, options.permutations)
            return self.null()
        for shard in shards:
            check_origin(shard, *self.origin, "this run")
        null = merge_shards(shards)
        if null.grid != self.grid:
            raise SarksError(f"{null.source}: some of its settings are missing; make it again")
        for name in sorted(options.given & {"seed", "permutations"}):
            if getattr(null, name) != getattr(options, name):
                raise SarksError(
                    f"{null.source}: made with {name} {getattr(null, name)}, but this run has "
                    f"{getattr(options, name)}; leave --{name} out, or permute again"
                )
        return null

    def as_used(self, null: Null | None) -> Options:
        """The options, with what the data and a stored null decided."""
        lists = {name: values for name, values in self._lists.items() if values}
        drawn = {"seed": null.seed, "permutations": null.permutations} if null else {}
        changes = {"strand": "both" if self.both_strands else "forward", **lists, **drawn}
        return replace(self.options, **changes)  # type: ignore[arg-type]


def _box_search(
    data: Dataset, options: Options, signs: Sequence[int], both_strands: bool
) -> BoxSearch:
    sides = [
        box_sides(data.sequences, transformed_scores(given, options.preparation), signs)
        for given in data.by_title.values()
    ]
    responses = prepare_responses(data, options.preparation) if any(sides) else []
    return BoxSearch(data.sequences, responses, sides, both_strands, options.threads)


def independent_of(data: Dataset, options: Options) -> Independent:
    """The data with shared sequence standing once, unless the options keep it."""
    both = options.searches_both_strands(rna=data.sequences.rna)
    return Independent.of(data, keep_shared=options.keep_shared, both_strands=both)


def training_for(independent: Independent, options: Options) -> list[Training]:
    """What motifs are fitted to and tested on, in each contrast."""
    data, preparation = independent.data, options.preparation
    responses = wholes = prepare_responses(data, preparation)
    if data is not independent.whole:
        wholes = prepare_responses(independent.whole, preparation)
    tested = prepare_responses(data, preparation, winsorise=options.standardise)
    trainings = []
    for k, (title, given) in enumerate(data.by_title.items()):
        scores, whole = transformed_scores(given, preparation), wholes[k]
        residuals = np.where(
            True if whole.present is None else whole.present, whole.residuals, np.nan
        )
        trainings.append(
            Training(title, data.sequences, scores, responses[k], tested[k], residuals, options)
        )
    return trainings
