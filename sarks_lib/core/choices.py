"""What a user can say about how to read the inputs."""

from collections.abc import Sequence
from dataclasses import dataclass

from .options import CHOICES, DEFAULT_SEED, Choices, require_choice, require_whole

TAXA = ("vertebrates", "plants", "insects", "nematodes", "fungi", "urochordates", "all")
OTHER_TAXA = ("bacteria", "archaea", "protists")
"""JASPAR has no collection for these."""
AUTO, NONE = "auto", "none"
"""The command also lets the inputs choose the taxon, or takes nothing from JASPAR."""
RELEASES = ("2026", "2024", "2022", "2020", "2018", "2016", "2014")
MAX_REGION = 100_000
PEAK_WIDTH = 200
REACH, MAX_REACH = 50_000, 1_000_000
MOST_OPEN_BASES = 5000
"""Of one gene. In a longer sequence, most short motifs have a site by chance."""
RULES = {
    "region": ("promoter", "utr5", "utr3"),
    "infinite": ("clip", "drop"),
    "repeated_scores": ("mean", "extreme", "first", "drop"),
    "repeated_sequences": ("first", "longest", "drop"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Choices):
    """The names are those of the command's flags. Without a rule, a doubtful case is an error."""

    id_column: str | int | None = None
    score_column: str | int | Sequence[str | int] | None = None
    group: str | int | None = None
    sheet: str | None = None
    signed_p: bool = False
    sign_column: str | int | None = None
    infinite: str | None = None
    repeated_scores: str | None = None
    repeated_sequences: str | None = None
    mask_lowercase: bool = False
    rna: bool = False
    strand: str | None = None
    region: str | None = None
    upstream: int | None = None
    downstream: int | None = None
    no_operons: bool = False
    width: int | None = None
    reach: int | None = None
    condition: str | int | None = None
    block: str | int | Sequence[str | int] | None = None
    contrast: str | Sequence[str] | None = None
    seed: int = DEFAULT_SEED

    def __post_init__(self) -> None:
        for name, allowed in RULES.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
        for name, least in [("upstream", 0), ("downstream", 0), ("width", 6)]:
            if getattr(self, name) is not None:
                require_whole(name, getattr(self, name), least, MAX_REGION)
        if self.reach is not None:
            require_whole("reach", self.reach, 1, MAX_REACH)
        if self.strand is not None:
            require_choice("strand", self.strand, CHOICES["strand"])
        require_whole("seed", self.seed, 0, 2**63 - 1)

    @property
    def reads_rna(self) -> bool:
        """A UTR is RNA."""
        return self.rna or self.region in ("utr5", "utr3")
