"""The job of `sarks enrich`, which is also a part of `sarks run`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
import pandas as pd

from ..analysis.enrichment import Column, Tests, enrichment_tests
from ..analysis.families import enrichment_table, factors, group_motifs, namesakes
from ..analysis.replicates import Samples, known_p_values
from ..core.arguments import EnrichArguments
from ..core.compiled import thread_map
from ..core.dataset import Dataset
from ..core.dna import Array
from ..core.errors import OptionError
from ..core.independent import Independent, tell_sharing
from ..core.log import Log
from ..core.memory import require_memory
from ..core.motif import MotifSet
from ..core.options import Options
from ..core.progress import Progress, silent
from ..inputs.known import warn_of_taxon
from ..inputs.loaded import Inputs, Scored
from ..motifs.occupancy import occupancies
from ..motifs.scanning import Scanner
from ..results.findings import Enrichment
from ..stats.adjustment import adjusted_column, covariates
from ..stats.regression import orthonormal
from ..stats.resampling import allowed_exceedances
from .documenting import with_options
from .given import ById, described, known_or_jaspar, refuse_unknown, scored_of, with_contrasts
from .logs import job_log
from .plan import independent_of


@with_options
def enrich(
    sequences: Inputs | ById,
    scores: ById | None = None,
    *,
    columns: ById | None = None,
    known: MotifSet | None = None,
    **options: Unpack[EnrichArguments],
) -> Enrichment:
    """Test which known motifs go with high or low scores, at one family-wise error rate.

    Args:
        sequences: The sequences by id, or what `load_inputs` returns, which brings its scores.
        scores: The scores by id. A DataFrame may hold several columns, with missing values.
        columns: A DataFrame indexed by id, whose columns `adjust` may name.
        known: The motifs to test. The default is `read_jaspar()`; for RNA there is none.

    Returns:
        An `Enrichment`. Its `table` has a row for each motif and column, as in enrichment.tsv,
        and its `representatives` a row for each group of motifs that adds to the others.
    """
    refuse_unknown(options, EnrichArguments)
    with job_log() as log:
        data, chosen = with_contrasts(sequences, scores, columns, options, log)
        if not (known := known_or_jaspar(known, rna=data.sequences.rna)):
            raise OptionError(
                "there are no known motifs to test; for RNA, or where JASPAR has no collection,"
                " give some with --database"
            )
        allowed_exceedances(chosen.alpha, chosen.permutations)
        independent = independent_of(data, chosen)
        tell_sharing(independent.sharing, log)
        screen = screen_known(independent, known, chosen, scored_of(sequences), log)
    return screen.beside(MotifSet(()))[0]


@dataclass(frozen=True, eq=False)
class Screen:
    """The known motifs' own tests, before they are grouped."""

    known: MotifSet
    data: Dataset
    scores: dict[str, Array]
    gene_scores: Array
    scan: Callable[[MotifSet, Progress], Array]
    tests: Tests
    options: Options
    samples: Samples | None
    loaded: Scored

    def beside(self, new: MotifSet) -> tuple[Enrichment, list[pd.DataFrame]]:
        """The enrichment, and for each new motif the evidence that `name_motif` takes."""
        known, tests, own, options = self.known, self.tests, self.gene_scores, self.options
        if new:
            tests = tests.with_covariates(self.scan(new, silent))
        named, both = namesakes(new, known, tests, own, options.alpha), options.strand == "both"
        groups = group_motifs(known, tests, named, own, alpha=options.alpha, both_strands=both)
        table = enrichment_table(known, list(self.scores), tests, groups, own, self._p_replicates())
        rows = pd.DataFrame([(m.name, m._title) for m in known], columns=["motif", "name"])
        evidence = [rows.assign(group=groups.numbers).iloc[each.likeliest] for each in named]
        names = tuple(factors(known, each) for each in groups.candidates)
        found = Enrichment(table, known, self.data, self.scores, options, names, self.loaded)
        if self.samples:
            p_values = self.tests.p_values.min(axis=1)
            order = np.lexsort([-np.abs(self.tests.z).max(axis=1), p_values])
            numbers = order[p_values[order] <= options.alpha]
            significant = [known[k].name for k in numbers.tolist()]
            activity = self.samples.activity(significant, tests.regression.occupancies[numbers])
            found = replace(found, activity=activity)
        return found, evidence

    def _p_replicates(self) -> Array:
        samples, tests = self.samples, self.tests
        if not samples or not samples.replicates.freedom:
            return np.full(tests.z.shape, np.nan)
        return known_p_values(samples, tests.regression.occupancies, list(self.scores), tests.z)


def screen_known(
    independent: Independent,
    known: MotifSet,
    options: Options,
    loaded: Scored | None,
    log: Log,
) -> Screen:
    """Scan and test the known motifs. This needs no new motif, so it can run beside the fitting."""
    data, whole = independent.data, independent.whole
    require_memory(8 * len(known) * len(data.scores), "test fewer motifs")
    warn_of_taxon(known, log, whole.sequences.ids)
    shared = covariates(data, options.adjust)

    def column(scores: Array) -> Column:
        response = adjusted_column(data, scores, shared, options.preparation, winsorise=True)
        return Column(~np.isnan(scores), response)

    scores = dict(data.by_title)
    columns = thread_map(column, scores.values(), options.threads)
    both = options.searches_both_strands(rna=data.sequences.rna or known.rna)
    options = replace(options, strand="both" if both else "forward")
    basis = orthonormal(shared, len(data.scores)) if "dinucleotides" in options.adjust else None

    def scan(motifs: MotifSet, progress: Progress) -> Array:
        scanner = Scanner(data.sequences, both_strands=both, threads=options.threads)
        return occupancies([motif.probabilities for motif in motifs], scanner, progress, basis)

    found = scan(known, log.progress)
    tests = enrichment_tests(found, columns, options, log.progress)
    own = np.full(tests.z.shape, np.nan)
    if loaded and loaded.own_scores:
        genes = [motif._title.partition("::")[0] for motif in known]
        own = loaded.own_scores(genes)[list(scores)].to_numpy(float)
    replicates = loaded.replicates if loaded else None
    samples = Samples.of(replicates, independent, options) if replicates else None
    return Screen(known, data, scores, own, scan, tests, options, samples, described(whole, loaded))
