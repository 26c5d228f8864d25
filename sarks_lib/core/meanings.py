"""What each option means, for the commands' --help and the public functions' docstrings."""

from .choices import PEAK_WIDTH, REACH, RULES
from .options import CHOICES, COMPOSITION, OBJECTIVES, Options, RefineOptions

ALLOWED = CHOICES | RULES | {"objective": OBJECTIVES}

MEANINGS = {
    "id_column": "the column of ids, by name or 1-based number (default: the one that matches)",
    "score_column": "the column of scores, by name or 1-based number"
    " (default: the signed statistic or fold change)",
    "group": "the cluster or contrast to use, if the table holds several",
    "sheet": "sheet of a workbook that has several",
    "signed_p": "the scores are p-values: use -log10 p with the fold change's sign",
    "sign_column": "the fold change that signs the p-values, if it is not recognised",
    "infinite": "clip infinite scores to the finite range, or drop them (default: stop)",
    "repeated_scores": "which score to use when an id has several (default: stop)",
    "repeated_sequences": "which sequence to keep when an id has several (default: stop)",
    "condition": "the sample sheet's column of conditions, if there is a choice",
    "block": "its columns of batch, donor or pair, with commas between",
    "contrast": "two conditions, for A less B (default: each against the others; for numbers, a"
    " trend)",
    "mask_lowercase": "treat lower-case bases as N",
    "region": "the part of each gene (default: promoter)",
    "upstream": "bases upstream of the start (default: by the kind of genome)",
    "downstream": "bases downstream of the start (default: by the kind of genome)",
    "no_operons": "in a prokaryote, count every gene by itself, not each transcription unit once",
    "width": f"bases around each peak (default: {PEAK_WIDTH} at a summit, else the whole peak)",
    "reach": f"furthest that an open region may lie from a gene's start (default: {REACH:,})",
    "strand": "strands to read (default: both, but forward for RNA)",
    "rna": "read one strand, and write U",
    "adjust": "what to regress out of the scores: gc, cpg, dinucleotides, length, columns of the"
    f" table, or none (default: {','.join(COMPOSITION)})",
    "clip": "limit scores to plus or minus this value (default: no limit)",
    "ranks": "use the ranks of the scores",
    "alpha": f"family-wise error rate, which a p-value must reach (default: {Options.alpha})",
    "seed": f"random seed (default: {Options.seed})",
    "threads": "threads to use; results do not depend on it (default: 1)",
    "direction": "motifs of high scores, low scores or both"
    " (default: both; high for lists and peaks)",
    "keep_shared": "count sequence that records share in each of them, as a designed library needs",
    "permutations": f"permutations of the scores (default: {Options.permutations})",
    "preset": "paper is the published method; options beside it win",
    "half_window": "suffixes on each side of a window (default: from the data)",
    "spatial_length": "also smooth over this many bases, to find domains; 0 is none (default: 0)",
    "min_gini": "repeat filter: 1 + gamma, or under 1 the least Gini impurity"
    f" (default: {Options.min_gini[0]})",
    "gapped": "also search for motifs with a head, a gap and a tail",
    "max_gap": f"longest gap (default: {Options.max_gap})",
    "exact_only": "do not search for words with mismatches or in two parts",
    "z": "instead of alpha, set thresholds this many standard deviations above the mean null"
    " maximum",
    "k_min": f"shortest k-mer to report (default: {Options.k_min})",
    "k_max": f"longest prefix that suffixes are compared over (default: {Options.k_max})",
    "objective": f"what to maximise (default: {RefineOptions.objective})",
    "classes": f"classes to grade the scores into (default: {RefineOptions.classes})",
    "inserts": "positions of the seed that extra bases may follow (default: none)",
    "held_out": f"share of sequences kept out of training (default: {RefineOptions.held_out})",
    "min_ratio": "redundancy filter; lower keeps more motifs"
    f" (default: {RefineOptions.min_ratio:g})",
    "keep_filtered": "also test the lines of a VCF that failed its filters",
    "pseudocount": "sites to add to each matrix, spread over the bases (default: 0)",
    "p_value": "keep only the rows whose p_rank is at most this (default: all)",
}
