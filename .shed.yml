name: sarks
owner: placeholder_owner
remote_repository_url: https://example.org/placeholder/sarks
homepage_url: https://doi.org/10.1093/bioinformatics/btz198
description: Find the DNA and RNA motifs that go with high or low scores
long_description: |
  SArKS (suffix array kernel smoothing) takes a table of genes such as the result of DESeq2, a list
  of genes, or peaks. It finds the motifs that go with high or low scores, with no cut-off to
  choose, and writes them in MEME format with their sites in BED.
type: unrestricted
categories:
  - Sequence Analysis
  - Transcriptomics
include:
  - source: tools/sarks/*.xml
    strip_components: 2
  - source: tools/sarks/*.sample
    strip_components: 2
  - source: tools/sarks/tool-data/*
    strip_components: 2
  - sarks_lib/**
  - test-data/**
  - LICENSE
ignore:
  - "**/__pycache__/**"
