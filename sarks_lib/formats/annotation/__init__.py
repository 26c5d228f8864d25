"""Genes and their transcripts, from GTF, GFF3, BED12 and refFlat."""
