"""From a data set and options to a search, and its null distribution."""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote

from ..analysis.clustering import Training
from ..core.dataset import Dataset
from ..core.errors import SarksError
from ..core.independent import Independent
from ..core.options import Options
from ..core.progress import Progress, silent
from ..search.grid import Setting, build_grid
from ..search.null import (
    SEARCH_VERSION,
    Null,
    check_origin,
    merge_shards,
    shard_numbers,
)
from ..search.statistic import Statistic
from ..search.survey import NULL_STREAM, Search, count_suffixes
from ..stats.adjustment import prepare_response, transformed_scores
from ..stats.resampling import allowed_exceedances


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
        self.options, self.version = options, version
        self.independent = independent_of(data, options)
        sequences, guarded = self.independent.data.sequences, options.standardise and version >= 2
        both = options.searches_both_strands(rna=sequences.rna)
        self.response = prepare_response(
            self.independent.data, options.preparation, winsorise=guarded
        )
        super().__init__(
            sequences=sequences,
            statistic=Statistic(self.response, options.standardise, options.direction, guarded),
            grid=grid
            or build_grid(options.grid, count_suffixes(sequences, both, options.standardise)),
            both_strands=both,
            strided=options.standardise and version >= 3,
            k_min=options.k_min,
            k_max=options.k_max,
            max_gap=options.max_gap,
            threads=options.threads,
            progress=progress,
        )

    @property
    def origin(self) -> tuple[str, dict[str, str]]:
        """The checksum of the data, and the options that a null distribution depends on."""
        options = self.options
        smoothing = [setting for setting in self.grid if setting.suffixes]

        def listed(name: str) -> str:
            return ",".join(map(str, sorted({getattr(setting, name) for setting in smoothing})))

        newer = {
            "exact-only": "yes" if options.exact_only else "no",
            "keep-shared": "yes" if options.keep_shared else "no",
        }
        return self.independent.whole.checksum(options.adjust), {
            "preset": options.preset,
            "strand": "both" if self.both_strands else "forward",
            "direction": options.direction,
            "adjust": ",".join(quote(name.removeprefix("#")) for name in sorted(options.adjust))
            or "none",
            "clip": "none" if options.clip is None else str(float(options.clip)),
            "ranks": "yes" if options.ranks else "no",
            "half-window": listed("half_window"),
            "spatial-length": listed("spatial_length"),
            "min-gini": listed("min_gini"),
            "max-gap": str(options.max_gap) if options.gapped else "none",
        } | (newer if self.version >= 2 else {})

    def null(self, shard: tuple[int, int] = (1, 1)) -> Null:
        """Permute the scores, and keep each setting's maxima."""
        options = self.options
        numbers = shard_numbers(options.permutations, shard)
        maxima = self.maxima(options.seed, NULL_STREAM, numbers, "Permuting scores")
        return Null(
            self.grid,
            maxima,
            options.permutations,
            options.seed,
            *self.origin,
            shard,
            version=self.version,
        )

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
        smoothing = [setting for setting in self.grid if setting.suffixes]
        lists = {
            name: tuple(sorted({getattr(setting, name) for setting in smoothing}))
            for name in ("half_window", "spatial_length", "min_gini")
            if smoothing
        }
        drawn = {"seed": null.seed, "permutations": null.permutations} if null else {}
        changes = {"strand": "both" if self.both_strands else "forward", **lists, **drawn}
        return replace(self.options, **changes)  # type: ignore[arg-type]


def independent_of(data: Dataset, options: Options) -> Independent:
    """The data with shared sequence standing once, unless the options keep it."""
    both = options.searches_both_strands(rna=data.sequences.rna)
    return Independent.of(data, keep_shared=options.keep_shared, both_strands=both)


def training_for(independent: Independent, options: Options) -> Training:
    """What motifs are fitted to and tested on."""
    data = independent.data
    response = whole = prepare_response(data, options.preparation)
    if data is not independent.whole:
        whole = prepare_response(independent.whole, options.preparation)
    return Training(
        data.sequences,
        transformed_scores(data.scores, options.preparation),
        response,
        prepare_response(data, options.preparation, winsorise=options.standardise),
        whole.residuals,
        options.alpha,
    )
