class: GalaxyWorkflow
label: 'SArKS: from counts to the activities of motifs'
doc: Find the new and known promoter motifs that differ between conditions, test them against the replicates,
  and give their activity in each sample.
license: MIT
release: '3.0'
creator:
- {class: Organization, name: The SArKS for Galaxy contributors}
inputs:
  counts:
    type: data
    format: [tabular, tsv, csv, xlsx, txt]
    doc: Raw counts, with a row for each gene and a column for each sample. Galaxy preselects the newest
      dataset that it can read as a table, so check it.
  samples:
    type: data
    format: [tabular, tsv, csv, xlsx, txt]
    doc: 'The sample sheet: a row for each sample, with its name and its condition. Check this one too.'
  genome:
    type: data
    format: [fasta, fasta.gz, twobit]
    doc: The whole genome, as FASTA or 2bit. Galaxy preselects the newest FASTA, so check it.
  annotation:
    type: data
    format: [gtf, gff3, gtf.gz, gff3.gz]
    doc: The genes of the same build, as GTF or GFF3
  contrast: {type: text, doc: 'Such as treated,control for the first less the second. Empty compares each
      condition with the others.', optional: true}
  condition: {type: text, doc: The sample sheet's column with the conditions. Needed only if there is
      a choice., optional: true}
  block: {type: text, doc: 'The sample sheet''s columns with the batch, donor or pair, with commas between
      them', optional: true}
  organism: {type: text, doc: 'The kind of organism, which chooses the known motifs in JASPAR', default: auto,
    restrictOnConnections: true}
outputs:
  report: {outputSource: start/report}
  activity: {outputSource: start/activity}
  motifs: {outputSource: start/motifs}
  known_motifs: {outputSource: start/enrichment}
  motifs_xml: {outputSource: start/motifs_xml}
  genome_sites: {outputSource: start/genome_sites}
report:
  markdown: |
    # Motifs that differ between the conditions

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

    ## Activity of each motif in each sample

    In the tables of motifs, *p_replicates* tests these activities against the variation between
    replicates. Trust it before *p_value*, which takes the genes as its units.

    ```galaxy
    history_dataset_as_table(output="activity", compact=true, show_column_headers=false)
    ```

    ## Downloads

    ```galaxy
    history_dataset_link(output="motifs", label="Table of new motifs")
    ```

    ```galaxy
    history_dataset_link(output="known_motifs", label="Table of known motifs")
    ```

    ```galaxy
    history_dataset_link(output="genome_sites", label="Sites on the genome (BED)")
    ```
steps:
  start:
    doc: Find the motifs and their activities
    tool_id: sarks_start
    tool_version: 3.0.0+galaxy0
    in: {source|counts|file: counts, source|samples: samples, source|rows|genome|file: genome, source|rows|annotation: annotation,
      source|design|contrast: contrast, source|design|condition: condition, source|design|block: block,
      known|taxon: organism}
    state:
      source:
        kind: counts
        counts: {layout: table}
        design: {}
        rows:
          kind: genes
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
        outputs: [report, motifs, motifs_xml, genome_sites, enrichment, activity]
        no_enrich: false
