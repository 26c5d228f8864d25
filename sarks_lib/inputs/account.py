"""The one account of a matching: what matched how, what was ambiguous and what was lost."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..core.dataset import MIN_SEQUENCES
from ..core.errors import examples, plural
from ..core.log import InputError, Log
from .matching import Matching
from .sources import Source

MUCH_LOST = 0.25


def report_matching(
    matching: Matching,
    source: Source,
    ids: Sequence[str],
    path: str | Path,
    log: Log,
    *,
    whole: bool = True,
) -> dict[int, str]:
    """The id of each item that has one among `ids`. Say what did not match, or stop.

    Unless `whole`, the ids are a selection, and the other items are not lost.
    """
    noun, present = source.noun, set(ids)
    for header, rivals in matching.ambiguous.items():
        raise InputError(
            path,
            f"the {noun} {examples([header])} could go with {examples(rivals)}; keep one of those"
            " rows",
        )
    found = {number: name for number, name in matching.ids.items() if name in present}
    matched = set(found.values())
    lone_items = [name for number, name in enumerate(source.names) if number not in found]
    known = matching.known
    doubted = [name for name in dict.fromkeys(ids) if name in known and name not in matched]
    lone_rows = [name for name in ids if name not in known]
    log.counts |= {
        "matched_by": dict(matching.rules),
        "sequences_without_row": len(lone_items),
        "rows_without_sequence": len(lone_rows),
    }
    both = f"{source.path} has {examples(lone_items)}, but {path} has {examples(lone_rows)}"
    words = {word.strip("()").lower() for name in lone_items for word in name.split()[:2]}
    if words & {name.lower() for name in lone_rows}:
        both += " (some differ only in upper and lower case, as between species)"
    if doubted and not matched:
        raise InputError(
            path,
            f"each of its ids that {source.path} has ({examples(doubted)}) names several {noun}s;"
            " give their own ids instead",
        )
    if (
        len(matched) + len(doubted) < min(MIN_SEQUENCES, len(present) / 2 + 1)
        and lone_items
        and lone_rows
    ):
        raise InputError(
            path,
            f"only {len(matched)} of its ids match a {noun}; use one species and the same kind of"
            f" id in both files: {both}",
        )
    rules = "; ".join(f"{count:,} by {rule}" for rule, count in matching.rules.items())
    total = plural(len(source.names), noun) if whole else plural(len(present), "listed id")
    log.notes.append(f"Matched {len(found):,} of {total} ({rules}).")
    _report_doubts(matching, source, found, doubted, path, log)
    most = min(len(source.names), len(present)) if whole else len(present)
    most -= sum(name in matching.repeated for name in doubted)
    if len(matched) < (1 - MUCH_LOST) * most:
        remedy = f"Use one species and the same kind of id in both files: {both}"
        if len(doubted) > len(lone_rows):
            remedy = f"Give ids in place of names that several {noun}s share"
        log.warn_first(f"Few ids match: only {len(matched):,} of {most:,}. {remedy}.")
    for names, what, partner in [
        (lone_items if whole else [], noun, "a row in the table"),
        (lone_rows, "row" if whole else "id", f"a {noun}"),
    ]:
        if names:
            log.drop(names, f"this {what} is without {partner}")
            log.notes.append(
                f"Left out {plural(len(names), what)} without {partner} ({examples(names)})."
            )
    return found


def _report_doubts(
    matching: Matching,
    source: Source,
    found: Mapping[int, str],
    doubted: list[str],
    path: str | Path,
    log: Log,
) -> None:
    """Name the ids that fit several genes, and the genes that have several ids."""
    noun, names = source.noun, source.names
    if decided := [name for name in found.values() if name in matching.shared]:
        log.notes.append(
            f"{path}: took the {noun} that lies on a main chromosome, or else codes for a protein,"
            f" for {plural(len(decided), 'id')} that copies or namesakes share"
            f" ({examples(decided)})."
        )
    if undecided := [name for name in doubted if name not in matching.repeated]:
        for name in undecided:
            own = examples(map(source.own_id, matching.shared[name]))
            log.drop([name], f"it names several {noun}s: {own}")
        own = examples(map(source.own_id, matching.shared[undecided[0]]))
        log.warnings.append(
            f"{path}: left out {examples(undecided)}, since each names several {noun}s. Give"
            f" their ids instead (for the first, {own})."
        )
    if again := [name for name in doubted if name in matching.repeated]:
        for name in again:
            first = matching.ids[matching.repeated[name]]
            log.drop([name], f"it names the same {noun} as {first!r}")
        log.notes.append(
            f"{path}: left out {plural(len(again), 'second name')} of a {noun} ({examples(again)});"
            f" the first names {examples([names[matching.repeated[again[0]]]])}."
        )
