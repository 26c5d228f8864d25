class: GalaxyWorkflow
label: 'SArKS: from a table of genes to motifs, sites and evaluation'
doc: Find the promoter motifs that go with the genes' scores, place their sites on the genome, and test
  how well motifs predict unseen genes.
license: MIT
release: '3.0'
creator:
- {class: Organization, name: The SArKS for Galaxy contributors}
inputs:
  scores:
    type: data
    format: [tabular, tsv, csv, xlsx, txt]
    doc: A row for each measured gene, such as the result of DESeq2. Galaxy preselects the newest dataset
      that it can read as a table, so check it.
  genome:
    type: data
    format: [fasta, fasta.gz, twobit]
    doc: The whole genome, as FASTA or 2bit. Galaxy preselects the newest FASTA, so check it.
  annotation:
    type: data
    format: [gtf, gff3, gtf.gz, gff3.gz]
    doc: The genes of the same build, as GTF or GFF3
  score_column: {type: text, doc: 'The title or number of the column with the scores. Leave it empty for
      a DESeq2, edgeR, limma or Seurat table.', optional: true}
  organism: {type: text, doc: 'The kind of organism, which chooses the known motifs in JASPAR', default: auto,
    restrictOnConnections: true}
outputs:
  report: {outputSource: start/report}
  motifs: {outputSource: start/motifs}
  known_motifs: {outputSource: start/enrichment}
  targets: {outputSource: start/targets}
  motifs_xml: {outputSource: start/motifs_xml}
  genome_sites: {outputSource: start/genome_sites}
  evaluation: {outputSource: evaluate/report}
  folds: {outputSource: evaluate/folds}
  held_out: {outputSource: evaluate/held_out}
report:
  markdown: |
    # Motifs that go with the genes' scores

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

    ## How well motifs predict unseen genes

    The search was repeated with each fold of the genes held out. The motifs tell you something if
    *pearson_r* is clearly higher than *baseline_r*, which comes from composition alone.

    ```galaxy
    history_dataset_as_table(output="folds", compact=true, show_column_headers=false)
    ```

    ```galaxy
    history_dataset_display(output="evaluation")
    ```

    ## Downloads

    ```galaxy
    history_dataset_link(output="evaluation", label="The report of the evaluation (PDF)")
    ```

    ```galaxy
    history_dataset_link(output="motifs", label="Table of motifs")
    ```

    ```galaxy
    history_dataset_link(output="known_motifs", label="Table of known motifs")
    ```

    ```galaxy
    history_dataset_link(output="genome_sites", label="Sites on the genome (BED)")
    ```

    ```galaxy
    history_dataset_link(output="targets", label="Likeliest target genes")
    ```
steps:
  start:
    doc: Find the motifs and their sites
    tool_id: sarks_start
    tool_version: 3.0.0+galaxy0
    in: {source|scores: scores, source|genome|file: genome, source|annotation: annotation, source|score_column: score_column,
      known|taxon: organism}
    state:
      source:
        kind: table
        genome: {origin: history}
        region: promoter
        flanks: {upstream: null, downstream: null, no_operons: false}
        chromatin: {accessible: null, reach: null, width: null}
      known: {release: '2026', database: null, species: null, dna_factors: false}
      reading: {id_column: null, strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null}
      search: {preset: default, direction: auto, alpha: null, permutations: null, gapped: false, keep_shared: false,
        spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      results:
        outputs: [report, motifs, motifs_xml, genome_sites, enrichment, targets, analysed_sequences, analysed_scores]
        no_enrich: false
  evaluate:
    doc: Predict the scores of held-out genes
    tool_id: sarks_evaluate
    tool_version: 3.0.0+galaxy0
    in: {fasta: start/analysed_sequences, scores: start/analysed_scores, known|taxon: organism}
    state:
      id_column: null
      score_column: null
      splitting: {folds: 5, fold_column: null}
      reading: {strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto, score_title: null,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null, adjust_columns: null}
      known: {release: '2026', database: null, species: null, dna_factors: false}
      search: {preset: default, direction: auto, alpha: null, permutations: null, gapped: false, keep_shared: false,
        spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      results:
        outputs: [report, folds, held_out]
