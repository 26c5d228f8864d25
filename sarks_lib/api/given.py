"""What the public functions accept as sequences, scores and motifs."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol, TypeAlias

import numpy as np
import pandas as pd

from ..analysis.elements import PROMOTER, UNSPLICED, UTR3, UTR5, Context
from ..core.dataset import MIN_SEQUENCES, Dataset, as_sequences
from ..core.dna import Sequences
from ..core.errors import OptionError, SarksError, examples, plural
from ..core.log import Log
from ..core.motif import MotifSet
from ..core.options import Options
from ..formats.motifs.jaspar import read_jaspar
from ..inputs.loaded import Inputs, Origin, Scored
from ..search.null import Null


class ById(Protocol):
    """A mapping, a pandas Series or a DataFrame."""

    def items(self) -> Iterable[tuple[Hashable, object]]:
        """Each id with its value."""


File: TypeAlias = str | Path
Shards: TypeAlias = Null | Sequence[Null] | None


def prepared(
    sequences: Inputs | ById,
    scores: ById | None,
    columns: ById | None,
    options: Mapping[str, object],
) -> tuple[Dataset, Options]:
    """The data set and the options of a job."""
    data, chosen = _dataset(sequences, scores, columns), Options.create(**options)
    if (loaded := scored_of(sequences)) and loaded.against and "direction" not in chosen.given:
        chosen = replace(chosen, direction="high")  # What the controls have more of is not asked.
    if chosen.rna:
        data = replace(data, sequences=replace(data.sequences, rna=True))
    return data, chosen


def with_contrasts(
    sequences: Inputs | ById,
    scores: ById | None,
    columns: ById | None,
    options: Mapping[str, object],
    log: Log,
) -> tuple[Dataset, Options]:
    """As `prepared`, for a job that takes several columns of scores, with missing values."""
    frame, loaded = None, scored_of(sequences)
    if isinstance(scores, pd.DataFrame):
        frame = scores.apply(pd.to_numeric, errors="coerce").rename(index=str, columns=str)
        frame = frame.replace([np.inf, -np.inf], np.nan)
        if unread := int(np.sum(scores.notna().to_numpy() & frame.isna().to_numpy())):
            log.warnings.append(f"Left out what is no finite number: {plural(unread, 'score')}.")
        scores = frame.bfill(axis=1).iloc[:, 0].fillna(0)
    data, chosen = prepared(sequences, scores, columns, options)
    given = loaded.contrasts if loaded else {}
    if frame is not None:
        given = {str(k): v.to_numpy(float) for k, v in frame.loc[list(data.sequences.ids)].items()}
    contrasts = {
        title: values
        for title, values in given.items()
        if np.sum(~np.isnan(values)) >= MIN_SEQUENCES and np.nanmax(values) > np.nanmin(values)
    }
    if lacking := [title for title in given if title not in contrasts]:
        cause = f"{examples(lacking)} has under {MIN_SEQUENCES} scores, or they do not vary"
        if not contrasts:
            raise SarksError(f"{cause}; choose other columns")
        log.warnings.append(f"Left out a column: {cause}.")
    return replace(data, contrasts=contrasts), chosen


def _dataset(sequences: Inputs | ById, scores: ById | None, columns: ById | None) -> Dataset:
    """The scored sequences, whether they were loaded or given by id."""
    if not isinstance(sequences, Inputs):
        return Dataset.create(sequences, scores, columns)
    if scores is not None or columns is not None:
        raise OptionError("loaded inputs bring their own scores and columns; leave those out")
    if not isinstance(sequences._loaded, Scored):
        raise OptionError("the sequences have no contrast; add -s, --genes or --control")
    return sequences._loaded.data


def scored_of(sequences: Inputs | ById | None) -> Scored | None:
    """What was loaded, if that has a contrast."""
    loaded = sequences._loaded if isinstance(sequences, Inputs) else None
    return loaded if isinstance(loaded, Scored) else None


def origin_of(sequences: Inputs | ById | None) -> Origin:
    """What the sequences were cut from, if that is known."""
    return sequences._loaded.origin if isinstance(sequences, Inputs) else Origin()


def described(data: Dataset, loaded: Scored | None) -> Scored:
    """A job's data set, with what was loaded about its sequences, if anything."""
    if loaded:
        return replace(loaded, sequences=data.sequences, data=data)
    return Scored(data.sequences, {}, data, {name: name for name in data.sequences.ids})


def has_scores(sequences: Inputs | ById | None, scores: ById | None) -> bool:
    """Whether `prepared` has something to pair."""
    return scores is not None or scored_of(sequences) is not None


def sequences_of(sequences: Inputs | ById, rna: bool = False) -> Sequences:
    """The sequences alone."""
    found = (
        sequences._loaded.sequences if isinstance(sequences, Inputs) else as_sequences(sequences)
    )
    return replace(found, rna=True) if rna else found


def shards_of(null: Shards) -> Sequence[Null] | None:
    """One null distribution is its own only shard."""
    return [null] if isinstance(null, Null) else null


def known_or_jaspar(known: MotifSet | None, *, rna: bool) -> MotifSet:
    """The motifs to compare with. For RNA there are none, unless they are given."""
    return known if known is not None else MotifSet(()) if rna else read_jaspar()


def context_of(loaded: Scored | None, *, rna: bool) -> Context:
    """What kind of sequence the inputs say they are. A bare FASTA may be of several kinds."""
    origin = loaded.origin if loaded else Origin()
    if not (origin.stranded or rna):
        return Context()
    for kind in (UTR5, UTR3):
        if kind.removesuffix("s") in origin.text:
            return Context((kind,), certain=True)
    if rna:
        return Context((UTR5, UTR3, UNSPLICED))
    start = origin.offset if origin.landmark == "transcription start" else None
    return Context((PROMOTER,), origin.landmark.endswith("start"), start)


def refuse_unknown(options: Mapping[str, object], allowed: type) -> None:
    """Refuse keywords that a function's type does not name."""
    if unknown := set(options) - set(allowed.__annotations__):
        raise OptionError(f"unknown option {examples(sorted(unknown))}")
