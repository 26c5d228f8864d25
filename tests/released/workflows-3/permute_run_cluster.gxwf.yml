class: GalaxyWorkflow
label: 'SArKS: permute, run and cluster k-mers'
doc: Make a null distribution with its false-positive rate, find the motifs, and group their k-mers.
license: MIT
release: '3.0'
creator:
- {class: Organization, name: The SArKS for Galaxy contributors}
inputs:
  sequences:
    type: data
    format: [fasta, fasta.gz]
    doc: One promoter or other region for each gene, as FASTA
  scores:
    type: data
    format: [tabular, tsv, csv, xlsx, txt]
    doc: A table with a row for each gene, such as the result of DESeq2
outputs:
  report: {outputSource: run/report}
  false_positives: {outputSource: permute/false_positives}
  motifs: {outputSource: run/motifs}
  clusters: {outputSource: cluster/clusters}
  motifs_xml: {outputSource: cluster/motifs_xml}
  sites: {outputSource: cluster/sites}
report:
  markdown: |
    # Motifs that go with the scores

    ## What was found

    ```galaxy
    history_dataset_as_table(output="motifs", compact=true, show_column_headers=false)
    ```

    ```galaxy
    history_dataset_link(output="report", label="The full report with logos and warnings (PDF)")
    ```

    ```galaxy
    history_dataset_display(output="report")
    ```

    ## False positives with shuffled scores

    ```galaxy
    history_dataset_as_table(output="false_positives", compact=true, show_column_headers=false)
    ```

    ## K-mers aligned to their motifs

    ```galaxy
    history_dataset_display(output="clusters")
    ```
steps:
  permute:
    doc: Shuffle the scores
    tool_id: sarks_permute
    tool_version: 3.0.0+galaxy0
    in: {fasta: sequences, scores: scores}
    state:
      id_column: null
      score_column: null
      reading: {strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto, score_title: null,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null, adjust_columns: null}
      search: {preset: default, direction: auto, alpha: null, permutations: null, gapped: false, keep_shared: false,
        spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      testing: {test_permutations: null}
      stored: {shard: null, 'null': null}
      results:
        outputs: ['null', false_positives]
  run:
    doc: Find the significant k-mers
    tool_id: sarks_run
    tool_version: 3.0.0+galaxy0
    in: {fasta: sequences, scores: scores, stored|null: permute/null}
    state:
      id_column: null
      score_column: null
      table: {holds: scores}
      reading: {strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto, score_title: null,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null, adjust_columns: null}
      known: {taxon: auto, release: '2026', database: null, species: null, dna_factors: false}
      search: {preset: default, direction: auto, alpha: null, permutations: null, gapped: false, keep_shared: false,
        spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      stored: {thresholds: null, no_enrich: false}
      results:
        outputs: [report, motifs, kmers]
  cluster:
    doc: Group the k-mers into motifs
    tool_id: sarks_cluster_kmers
    tool_version: 3.0.0+galaxy0
    in: {kmers: run/kmers, fasta: sequences, scores: scores}
    state:
      form: sarks
      grouping: {method: auto}
      id_column: null
      score_column: null
      keep_shared: false
      reading: {strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto, score_title: null,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null, adjust_columns: null}
      known: {taxon: auto, release: '2026', database: null, species: null, dna_factors: false}
      results:
        outputs: [clusters, report, motifs, motifs_xml, sites]
