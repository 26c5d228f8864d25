"""The public functions: the only place where stages are joined into a job."""

from ..analysis.clustering import Clustering as Clustering
from ..core.motif import Motif as Motif, MotifSet as MotifSet
from ..formats.motifs.jaspar import read_jaspar as read_jaspar
from ..inputs.loaded import Inputs as Inputs
from ..motifs.census import Scan as Scan
from ..refinement.refinement import Refinement as Refinement
from ..results.findings import (
    Calibration as Calibration,
    Discovery as Discovery,
    Enrichment as Enrichment,
    Evaluation as Evaluation,
)
from .discovery import discover as discover, permute as permute
from .enrichment import enrich as enrich
from .evaluation import evaluate as evaluate
from .motifs import cluster_kmers as cluster_kmers, compare as compare, scan as scan
from .reading import (
    load_inputs as load_inputs,
    read_inputs as read_inputs,
    read_motifs as read_motifs,
    read_null as read_null,
    write_meme as write_meme,
)
from .refinement import refine as refine
from .variants import variant_effects as variant_effects
