class: GalaxyWorkflow
label: "SArKS: permute, run and cluster k-mers"
doc: Make a null distribution with its false-positive rate, find the motifs, and group their k-mers.
license: MIT
release: "1.0"
creator:
  - class: Organization
    name: The SArKS for Galaxy contributors
inputs:
  sequences:
    type: data
    doc: One promoter or other region for each gene, as FASTA
  scores:
    type: data
    doc: A table with a row for each gene, such as the result of DESeq2
outputs:
  report:
    outputSource: run/report
  false_positives:
    outputSource: permute/false_positives
  motifs:
    outputSource: run/motifs
  clusters:
    outputSource: cluster/clusters
  motifs_xml:
    outputSource: cluster/motifs_xml
  sites:
    outputSource: cluster/sites
steps:
  permute:
    doc: Shuffle the scores
    tool_id: sarks_permute
    tool_version: 1.0.0+galaxy0
    in:
      fasta: sequences
      scores: scores
    # Galaxy fills in no default for a column picker, so these must be stated.
    state:
      id_column: null
      score_column: null
      reading: {sign_column: null, adjust_columns: null}
  run:
    doc: Find the significant k-mers
    tool_id: sarks_run
    tool_version: 1.0.0+galaxy0
    in:
      fasta: sequences
      scores: scores
      stored|null: permute/null
    state:
      id_column: null
      score_column: null
      reading: {sign_column: null, adjust_columns: null}
      results:
        outputs: [report, motifs, kmers]
  cluster:
    doc: Group the k-mers into motifs
    tool_id: sarks_cluster_kmers
    tool_version: 1.0.0+galaxy0
    in:
      kmers: run/kmers
      fasta: sequences
      scores: scores
    state:
      id_column: null
      score_column: null
      reading: {sign_column: null, adjust_columns: null}
