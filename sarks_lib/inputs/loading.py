"""From whatever files the user has, to sequences and their contrast."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from ..core.choices import ReadOptions
from ..core.dna import Sequences, decode, spelled
from ..core.errors import OptionError, in_words, plural
from ..core.log import InputError, Log, blaming
from ..core.shuffling import shuffled
from ..formats.fasta import Record
from ..formats.genome import open_genome
from ..formats.text import read_once
from .accessible import AccessibleSource
from .account import report_matching
from .background import check_sizes, others, unrelated
from .control_peaks import control_peaks, cut_alike, is_fasta
from .counts import join_counts
from .genes import GeneSource
from .identifiers import Identifiers
from .joining import identify, join_table, read_scores, scored
from .lists import listed, read_list
from .loaded import OTHER_GENES, SHUFFLES, Located, Scored
from .matching import Matching
from .neighbours import with_nearest_genes
from .peaks import PeakSource
from .sources import FastaSource, Source, locate
from .taxon import genome_clues
from .windows import matched_windows

File = str | Path | None


@dataclass(frozen=True, kw_only=True)
class Files:
    """The input files, under the names of their flags. `control` may be "shuffle"."""

    fasta: File = None
    scores: File = None
    counts: Sequence[str | Path] = ()
    samples: File = None
    control: File = None
    genes: File = None
    background_genes: File = None
    peaks: File = None
    genome: File = None
    annotation: File = None
    accessible: File = None

    def check(self, options: ReadOptions) -> None:
        """Refuse what makes no single source and contrast."""
        flanks = options.upstream is not None or options.downstream is not None
        designed = any(x is not None for x in (options.condition, options.block, options.contrast))
        of_scores = (
            "score_column",
            "group",
            "signed_p",
            "sign_column",
            "infinite",
            "repeated_scores",
        )
        unused = [f"--{name}".replace("_", "-") for name in of_scores if getattr(options, name)]
        for wrong, message in [
            (
                bool(self.fasta) == bool(self.annotation or self.peaks),
                "give one source of sequences: -f, or --genome with --annotation or with --peaks",
            ),
            (self.fasta and self.genome, "-f brings its own sequences; leave --genome out"),
            (not (self.fasta or self.genome), "genes and peaks need their genome; add --genome"),
            (
                self.counts and (self.scores or self.genes or self.control),
                "--counts takes the place of -s, --genes and --control; give only one of them",
            ),
            (self.counts and not self.samples, "--counts needs a sample sheet; add --samples"),
            (
                (self.samples or designed) and not self.counts,
                "--samples, --condition, --block and --contrast apply to counts; add --counts",
            ),
            (
                self.counts and unused,
                f"counts are scored without {in_words(unused)}; choose with --condition and"
                " --contrast instead",
            ),
            (self.scores and self.genes, "-s and --genes are two contrasts; give only one"),
            (self.scores and self.control, "-s and --control are two contrasts; give only one"),
            (self.peaks and self.genes, "--peaks and --genes are two contrasts; give only one"),
            (
                self.control and (self.background_genes or (self.peaks and options.score_column)),
                "--control replaces scores and background genes; give only one of them",
            ),
            (self.background_genes and not self.genes, "--background-genes needs --genes; add it"),
            (
                (options.region or flanks) and not self.annotation,
                "--region, --upstream and --downstream apply to genes; add --annotation",
            ),
            (
                (options.region or flanks) and self.peaks,
                "--region, --upstream and --downstream apply to genes; for peaks, use --width",
            ),
            (
                flanks and options.region not in (None, "promoter"),
                "--upstream and --downstream apply to promoters; leave them out for a UTR",
            ),
            (
                options.width and not (self.peaks or self.accessible),
                "--width applies to peaks; add --peaks or --accessible",
            ),
            (options.reach and not self.accessible, "--reach needs --accessible; add it"),
            (
                self.accessible and (self.peaks or not self.annotation),
                "--accessible gives genes their sequences; use it with --genome and --annotation,"
                " and without -f or --peaks",
            ),
            (
                self.accessible and (flanks or options.region not in (None, "promoter")),
                "--accessible takes the place of --region, --upstream and --downstream; leave"
                " those out, and set the distance with --reach",
            ),
            (
                self.accessible and (options.rna or options.strand == "forward"),
                "open regions are DNA without a direction; leave out --rna and --strand forward",
            ),
        ]:
            if wrong:
                raise OptionError(message)


def load(
    files: Files,
    options: ReadOptions,
    log: Log,
    columns: Sequence[str] = (),
    *,
    contrast: bool = True,
    several: bool = False,
) -> Located:
    """The sequences, with their scores if there is a contrast and it is wanted."""
    files.check(options)
    with ExitStack() as stack:
        source: Source
        if files.fasta:
            source = FastaSource.read(files.fasta, options, log)
        else:
            genome = stack.enter_context(open_genome(files.genome or "", log))
            log.clues += genome_clues(genome)
            kind = PeakSource if files.peaks else GeneSource
            source = kind.read(files.peaks or files.annotation or "", genome, options, log)
        if files.accessible and isinstance(source, GeneSource):
            source = AccessibleSource.of(source, files.accessible, log)
        control: File | PeakSource = files.control
        if isinstance(source, PeakSource) and files.control and files.control != "shuffle":
            control = held = read_once(files.control, log)
            if not is_fasta(held):
                source, control = cut_alike(source, held, log)
        loaded = _joined(source, control, files, options, log, columns, contrast, several)
        if files.annotation and isinstance(source, PeakSource):
            loaded = with_nearest_genes(loaded, source, files.annotation, log)
    return loaded.as_rna() if options.reads_rna else loaded


def _joined(
    source: Source,
    control: File | PeakSource,
    files: Files,
    options: ReadOptions,
    log: Log,
    columns: Sequence[str],
    contrast: bool,
    several: bool,
) -> Located:
    chosen = {number: source.own_id(number) for number in range(len(source.names))}
    if files.counts:
        return join_counts(source, files.counts, files.samples or "", options, log, columns)
    if files.scores:
        table = read_scores(files.scores, options, log)
        source, ids = identify(source, table, options)
        if contrast:
            return join_table(source, table, ids, options, log, columns, several=several)
        chosen = report_matching(ids.matching, source, ids.ids, table.path, log)
    elif contrast and isinstance(source, PeakSource) and options.score_column is not None:
        ids = Identifiers(source.peaks.names, source.peaks.columns, Matching(chosen))
        ids.matching.rules["their own rows"] = len(chosen)
        return join_table(source, source.peaks.table, ids, options, log, columns, several=several)
    elif files.genes:
        words = read_list(files.genes, source, options, log)
        if contrast and not files.control:
            return _against_other_genes(source, words, files, options, log)
        source = source.suited_to([words])
        chosen = listed(files.genes, words, source, log)
    if not (records := source.cut(source.units(chosen, log).firsts, log)):
        raise InputError(
            source.path, f"no {source.noun} is left; give each its own id and some bases"
        )
    if contrast and (files.control or files.peaks):
        return _against_controls(records, source, control, options, log)
    return locate(records, source, log)


def _against_other_genes(
    source: Source, words: list[str], files: Files, options: ReadOptions, log: Log
) -> Scored:
    path = files.background_genes
    background = read_list(path, source, options, log) if path else []
    source = source.suited_to([words + background])
    chosen = listed(files.genes or "", words, source, log)
    rest = listed(path, background, source, log) if path else others(chosen, source, log)
    rest = unrelated(rest, words, source, log)
    names = set(chosen.values())
    units = source.units({k: name for k, name in rest.items() if name not in names} | chosen, log)
    records, unit_of = source.cut(units.firsts, log), units.by_member
    names = {unit_of[name] for name in names}
    scores = {name: float(name in names) for name in records}
    noun = "transcription unit" if any(r.operon for r in records.values()) else "gene"
    ones = int(sum(scores.values()))
    check_sizes(files.genes or "", len(names), ones, len(scores) - ones, log, noun)
    with blaming(files.genes):
        return scored(records, scores, source, log, against=OTHER_GENES)


def _against_controls(
    signal: Mapping[str, Record],
    source: Source,
    control: File | PeakSource,
    options: ReadOptions,
    log: Log,
) -> Scored:
    if source.origin.scored:
        log.warn_first(
            f"{source.path}: these sequences came with scores, which are not used. All count as"
            " signal, even the unchanged genes or controls among them. To use the scores, give -s"
            " instead of --control."
        )
    if control == "shuffle":
        mixed = shuffled(
            Sequences.from_mapping({k: r.letters for k, r in signal.items()}), options.seed
        )
        against = SHUFFLES
        controls = [
            Record(signal[key].name, spelled(decode(mixed[k]), mixed.rna))
            for k, key in enumerate(mixed.ids)
        ]
    elif isinstance(control, PeakSource):
        assert isinstance(source, PeakSource)
        against, controls = "control peaks", control_peaks(control, source, signal, log)
        _warn_if_unlike(control.path, signal, controls, log)
    elif control:
        against, controls = "control sequences", _read_controls(control, options, log)
        _warn_if_unlike(control, signal, controls, log)
    else:
        assert isinstance(source, PeakSource)
        peaks = [
            p._replace(chromosome=source.contigs.get(p.chromosome, "")) for p in source.places()
        ]
        ordered = sorted(signal.values(), key=lambda record: (record.locus, record.header))
        against = "genomic windows of like length and GC content"
        controls = matched_windows(
            ordered, peaks, source.genome, options.seed, mask_lowercase=options.mask_lowercase
        )
        if 2 * len(controls) < len(signal):
            raise InputError(
                source.path,
                f"only {plural(len(controls), 'control window')} fit between its peaks; give the"
                " whole genome, a smaller --width, or --control shuffle",
            )
    log.notes.append(f"Set {plural(len(signal), source.noun)} against {len(controls):,} {against}.")
    controls = [record._replace(header=f"control_{record.name}") for record in controls]
    records, scores = {}, {}
    # Of two copies, the first counts. So the order must not tell signal from control.
    for score, side in enumerate([controls, signal.values()]):
        for record in side:
            key = hashlib.sha256(f"{score} {record.name}".encode()).hexdigest()
            records[key], scores[key] = record, float(score)
    with blaming(source.path):
        found = scored(records, scores, source, log, against=against)
    return replace(found, genes={name: name for name in found.sequences.ids})


def _read_controls(path: str | Path, options: ReadOptions, log: Log) -> list[Record]:
    own = replace(log, counts={})
    source = FastaSource.read(path, options, own)
    controls = list(
        source.cut({k: record.name for k, record in enumerate(source.records)}, own).values()
    )
    log.counts["control"] = own.counts
    return controls


def _warn_if_unlike(
    path: str | Path, signal: Mapping[str, Record], controls: Sequence[Record], log: Log
) -> None:
    """Warn if the controls differ from the signal in more than motifs."""

    def profile(records: Sequence[Record]) -> tuple[float, float]:
        bases = sum(len(record.letters) for record in records) or 1
        strong = sum(record.letters.count("C") + record.letters.count("G") for record in records)
        return bases / (len(records) or 1), strong / bases

    ours, theirs = profile(list(signal.values())), profile(controls)
    if not 0.8 < theirs[0] / ours[0] < 1.25 or abs(theirs[1] - ours[1]) > 0.05:
        log.warnings.append(
            f"{path}: the control differs from the signal in length or GC content, which can pass"
            " for a motif. Match them if you can."
        )
