class: GalaxyWorkflow
label: 'SArKS: run, then FIMO'
doc: Find the motifs that go with the scores, and look for them in other sequences with FIMO.
license: MIT
release: '2.0'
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
  sequences_to_scan:
    type: data
    format: [fasta]
    doc: Where FIMO looks for the motifs, as uncompressed FASTA
  non_commercial_use: {type: boolean, doc: FIMO runs only if you certify that your use is not commercial}
outputs:
  report: {outputSource: run/report}
  motifs: {outputSource: run/motifs}
  fimo_sites: {outputSource: fimo/txt_outfile}
steps:
  run:
    doc: Find the motifs
    tool_id: sarks_run
    tool_version: 3.0.0+galaxy0
    in: {fasta: sequences, scores: scores}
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
      stored: {'null': null, thresholds: null, no_enrich: false}
      results:
        outputs: [report, motifs, motifs_xml, sites, enrichment, kmers, analysed_scores]
  fimo:
    doc: Scan both strands. FIMO fails if no motif was found.
    tool_id: toolshed.g2.bx.psu.edu/repos/iuc/meme_fimo/meme_fimo/5.5.3+galaxy0
    tool_version: 5.5.3+galaxy0
    in: {input_motifs: run/motifs_xml, fasta_type|input_database: sequences_to_scan, non_commercial_use: non_commercial_use}
    state:
      fasta_type: {fasta_type_selector: history}
      scanrc: true
      options_type: {options_type_selector: basic}
      output_options: {html_outfile: false, xml_outfile: false, gff_outfile: false}
