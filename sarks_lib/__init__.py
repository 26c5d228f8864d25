"""SArKS: find the DNA motifs that go with high or low scores.

The names in `__all__` are the public API. They load on first use, so that importing the
package, and `sarks --help`, is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .core.errors import SarksError

if TYPE_CHECKING:
    from .api import *  # noqa: F403

__version__ = "3.0.0"
__all__ = [  # noqa: F405
    "Calibration",
    "Clustering",
    "Discovery",
    "Enrichment",
    "Evaluation",
    "Inputs",
    "Motif",
    "MotifSet",
    "Refinement",
    "SarksError",
    "Scan",
    "cluster_kmers",
    "compare",
    "discover",
    "enrich",
    "evaluate",
    "load_inputs",
    "permute",
    "read_inputs",
    "read_jaspar",
    "read_motifs",
    "read_null",
    "refine",
    "scan",
    "variant_effects",
    "write_meme",
]


if not TYPE_CHECKING:  # A type checker should still see a misspelt name.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
