"""What a user can say about how to read the inputs."""

from dataclasses import dataclass

from .options import Choices, require_choice

TAXA = ("vertebrates", "plants", "insects", "nematodes", "fungi", "urochordates", "all")
RELEASES = ("2026", "2024", "2022", "2020", "2018", "2016", "2014")
RULES = {
    "infinite": ("clip", "drop"),
    "repeated_scores": ("mean", "extreme", "first", "drop"),
    "repeated_sequences": ("first", "longest", "drop"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Choices):
    """The names are those of the command's flags. Without a rule, a doubtful case is an error."""

    id_column: str | int | None = None
    score_column: str | int | None = None
    group: str | int | None = None
    sheet: str | None = None
    signed_p: bool = False
    sign_column: str | int | None = None
    infinite: str | None = None
    repeated_scores: str | None = None
    repeated_sequences: str | None = None
    mask_lowercase: bool = False
    rna: bool = False

    def __post_init__(self) -> None:
        for name, allowed in RULES.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), allowed)
