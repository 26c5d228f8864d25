class: GalaxyWorkflow
label: 'SArKS: permutations across a cluster'
doc: Spread many permutations over several jobs, and merge them to find the motifs.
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
  permutations: {type: int, default: 10000, doc: The number of permutations in all}
  jobs: {type: int, default: 10, doc: The number of jobs to spread them over}
outputs:
  report: {outputSource: run/report}
  motifs: {outputSource: run/motifs}
  motifs_xml: {outputSource: run/motifs_xml}
  sites: {outputSource: run/sites}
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

    ## Downloads

    ```galaxy
    history_dataset_link(output="motifs", label="Table of motifs")
    ```

    ```galaxy
    history_dataset_link(output="sites", label="Sites on the sequences (BED)")
    ```
steps:
  split:
    doc: Name the shards
    tool_id: sarks_shards
    tool_version: 3.0.0+galaxy0
    in: {count: jobs}
    state: {}
  permute:
    doc: One job for each shard
    tool_id: sarks_permute
    tool_version: 3.0.0+galaxy0
    in: {fasta: sequences, scores: scores, search|permutations: permutations, stored|shard: split/shards}
    state:
      id_column: null
      score_column: null
      reading: {strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto, score_title: null,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null, adjust_columns: null}
      search: {preset: default, direction: auto, alpha: null, gapped: false, keep_shared: false, spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      testing: {test_permutations: null}
      stored: {'null': null}
      results:
        outputs: ['null']
  run:
    doc: Merge the shards and find the motifs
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
        outputs: [report, motifs, motifs_xml, sites, enrichment, kmers, analysed_scores]
