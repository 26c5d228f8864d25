"""Gather the findings of all settings into the tables that users see."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core.dna import Sequences
from .grid import BOXES, Setting
from .null import Null, Thresholds
from .peaks import Findings

SETTING_COLUMNS = ["half_window", "spatial_length", "min_gini", "half_site"]
THRESHOLD_COLUMNS = [
    *SETTING_COLUMNS, "threshold", "scale", "null_mean", "null_sd", "observed", "p_value", "shape",
    "format_version",
]  # fmt: skip
PEAK_COLUMNS = [
    "sequence", "start", "strand", "kmer", "k_hat", "smoothed_score", "gini", "half_window",
    "spatial_length", "direction", "z",
]  # fmt: skip
DOMAIN_COLUMNS = [
    "sequence", "start", "end", "strand", "direction", "half_window", "spatial_length", "strength",
    "p_value",
]  # fmt: skip


def _gather(findings: list[Findings], part: str, null: Null | None) -> pd.DataFrame:
    tables = []
    for number, found in enumerate(findings):
        table = getattr(found, part)
        if table is None or table.empty:
            continue
        strengths = table["strength"].to_numpy()
        standard = (
            null.standardise(found.setting, strengths)
            if null
            else np.abs(table.get("z", strengths))
        )
        tables.append(
            table.assign(
                half_window=found.setting.half_window,
                spatial_length=found.setting.spatial_length,
                sign=found.sign,
                finding=np.int32(number),
                contrast=np.int16(found.contrast),
                standard=standard,
                p_value=null.p_values(standard) if null else np.nan,
            )
        )
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _labelled(
    table: pd.DataFrame, sequences: Sequences, columns: list[str], titles: Sequence[str]
) -> pd.DataFrame:
    """Categories keep a million rows small. With several contrasts, each row names its own."""
    table = table.assign(
        column=pd.Categorical.from_codes(table["contrast"].to_numpy(), pd.Index(titles)),
        sequence=pd.Categorical.from_codes(table["owner"].to_numpy(), pd.Index(sequences.ids)),
        strand=pd.Categorical.from_codes(
            table["minus"].to_numpy(dtype=np.int8), pd.Index(["+", "-"])
        ),
        direction=pd.Categorical.from_codes(
            (table["sign"] < 0).to_numpy(dtype=np.int8), pd.Index(["high", "low"])
        ),
    )
    return table[[*columns, "column"] if titles[1:] else columns]


def peak_table(
    findings: list[Findings], part: str, sequences: Sequences, titles: Sequence[str]
) -> pd.DataFrame:
    """The `peaks` or the `merged` peaks, by setting and then by place."""
    table = _gather(findings, part, None)
    if table.empty:
        return pd.DataFrame(columns=PEAK_COLUMNS)
    keys = ["half_window", "spatial_length", "owner", "start", "minus", "length", "sign"]
    # Settings that differ only in their Gini filter find the same peaks.
    if len({found.setting.min_gini for found in findings if found.setting.suffixes}) > 1:
        table = table.drop_duplicates([*keys, "kmer", "contrast"])
    # Further digits mean nothing, and a million distinct numbers are slow to write.
    digits = 5 - int(np.log10(table["smoothed_score"].abs().max() or 1) + 1)
    table = table.round({"k_hat": 5, "z": 3, "gini": 8, "smoothed_score": digits})
    order = np.lexsort([table[key].to_numpy() for key in reversed(keys[:4])])
    return _labelled(table.iloc[order], sequences, PEAK_COLUMNS, titles).reset_index(drop=True)


def kmer_table(findings: list[Findings], null: Null | None) -> pd.DataFrame:
    """Each distinct k-mer at its most significant peak, strongest first.

    `window` is the first suffix of that peak's window, or -1 for a gapped or a wide word.
    """
    columns = [
        "kmer", "direction", "z", "p_value", "wide", "p_tail", "setting", "strength", "window",
        "width", "contrast",
    ]  # fmt: skip
    parts = [
        _gather(findings, part, null).assign(wide=part == "words") for part in ("merged", "words")
    ]
    if not (parts := [part for part in parts if len(part)]):
        return pd.DataFrame(columns=columns)
    table = pd.concat(parts, ignore_index=True)
    table = table.loc[table.groupby("kmer", sort=False)["standard"].idxmax()]
    table = table.assign(
        size=-table["z"].abs(),
        direction=np.where(table["sign"] > 0, "high", "low"),
        setting=[findings[number].setting for number in table["finding"]],
        window=table["window"].fillna(-1) if "window" in table else -1,
        width=2 * table["half_window"] + 1,
        p_tail=null.tail_p_values(table["standard"].to_numpy()) if null else np.nan,
    )
    return table.sort_values(["p_value", "size", "kmer"], ignore_index=True)[columns]


def domain_table(
    findings: list[Findings], sequences: Sequences, null: Null | None, titles: Sequence[str]
) -> pd.DataFrame:
    """The multi-motif domains of every spatial setting, by place."""
    table = _gather(findings, "domains", null)
    if table.empty:
        return pd.DataFrame(columns=DOMAIN_COLUMNS)
    table = table.assign(end=table["start"] + table["length"])
    table = table.sort_values(["owner", "start", "end"], kind="stable")
    return _labelled(table, sequences, DOMAIN_COLUMNS, titles).drop_duplicates(ignore_index=True)


def _scale(setting: Setting, standardised: bool) -> str:
    if setting == BOXES:
        return "nats"
    return "z" if standardised or not setting.suffixes else "mean"


def threshold_table(
    thresholds: Thresholds,
    null: Null | None,
    best: dict[Setting, float] | None = None,
    *,
    standardised: bool,
    version: int,
) -> pd.DataFrame:
    """A row for each setting, with the null's summary and the best real window where known."""
    table = pd.DataFrame(list(thresholds), columns=Setting._fields).assign(
        threshold=list(thresholds.values()),
        scale=[_scale(each, standardised) for each in thresholds],
        format_version=version,
    )
    if best:
        table["observed"] = [best[setting] for setting in thresholds]
    if null and thresholds:
        table["null_mean"], table["null_sd"] = null.means, null.deviations
    if null and best:
        table["p_value"] = [
            null.p_values(null.standardise(s, np.array(best[s]))) for s in thresholds
        ]
    return table.reindex(columns=THRESHOLD_COLUMNS).astype({"p_value": float})
