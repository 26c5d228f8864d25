class: GalaxyWorkflow
label: 'SArKS: from a table of genes to motifs, then FIMO'
doc: Find the promoter motifs that go with the genes' scores, and look for them in all the promoters with
  FIMO.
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
  non_commercial_use: {type: boolean, doc: FIMO runs only if you certify that your use is not commercial}
outputs:
  report: {outputSource: start/report}
  motifs: {outputSource: start/motifs}
  fimo_sites: {outputSource: fimo/txt_outfile}
report:
  markdown: |
    # Motifs that go with the genes' scores, and their sites by FIMO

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

    ## Sites by FIMO

    Positions are on the promoters, and count from 1.

    ```galaxy
    history_dataset_display(output="fimo_sites")
    ```
steps:
  start:
    doc: Find the motifs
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
        outputs: [report, motifs, motifs_xml, analysed_sequences]
        no_enrich: false
  fimo:
    doc: Scan both strands. FIMO fails if no motif was found.
    tool_id: toolshed.g2.bx.psu.edu/repos/iuc/meme_fimo/meme_fimo/5.5.3+galaxy0
    tool_version: 5.5.3+galaxy0
    in: {input_motifs: start/motifs_xml, fasta_type|input_database: start/analysed_sequences, non_commercial_use: non_commercial_use}
    state:
      fasta_type: {fasta_type_selector: history}
      scanrc: true
      options_type: {options_type_selector: basic}
      output_options: {html_outfile: false, xml_outfile: false, gff_outfile: false}
