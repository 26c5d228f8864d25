class: GalaxyWorkflow
label: 'SArKS: from peaks to motifs, and then to variants'
doc: Find the motifs of ChIP-seq or ATAC-seq peaks, and test which variants break or make a site of one.
license: MIT
release: '3.0'
creator:
- {class: Organization, name: The SArKS for Galaxy contributors}
inputs:
  peaks:
    type: data
    format: [bed, encodepeak]
    doc: BED or narrowPeak, such as those of MACS. Galaxy preselects the newest BED, which may be the
      sites of an earlier run, so check it.
  genome:
    type: data
    format: [fasta, fasta.gz, twobit]
    doc: The whole genome, as FASTA or 2bit. Galaxy preselects the newest FASTA, so check it.
  variants:
    type: data
    format: [vcf, vcf_bgzip]
    doc: SNPs and indels on the same build, as VCF
  organism: {type: text, doc: 'The kind of organism, which chooses the known motifs in JASPAR', default: auto,
    restrictOnConnections: true}
outputs:
  report: {outputSource: start/report}
  motifs: {outputSource: start/motifs}
  motifs_xml: {outputSource: start/motifs_xml}
  genome_sites: {outputSource: start/genome_sites}
  variant_report: {outputSource: test_variants/report}
  effects: {outputSource: test_variants/effects}
  skipped: {outputSource: test_variants/skipped}
report:
  markdown: |
    # Motifs of the peaks, and the variants that change their sites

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

    ## Variants that break or make a site

    Every variant is tested, whether or not it lies in a peak. Look for those where one allele matches
    well and *q_rank* is small.

    ```galaxy
    history_dataset_display(output="effects")
    ```

    ```galaxy
    history_dataset_link(output="variant_report", label="The report with both alleles of the strongest effects (PDF)")
    ```

    ```galaxy
    history_dataset_display(output="variant_report")
    ```

    ## Downloads

    ```galaxy
    history_dataset_link(output="skipped", label="Variants that could not be tested")
    ```

    ```galaxy
    history_dataset_link(output="genome_sites", label="Sites on the genome (BED)")
    ```
steps:
  start:
    doc: Compare the peaks with like windows of the genome
    tool_id: sarks_start
    tool_version: 3.0.0+galaxy0
    in: {source|peaks: peaks, source|genome|file: genome, known|taxon: organism}
    state:
      source:
        kind: peaks
        score_column: null
        control: null
        genome: {origin: history}
        width: null
        annotation: null
      known: {release: '2026', database: null, species: null, dna_factors: false}
      reading: {id_column: null, strand: auto, rna: false, mask_lowercase: false, repeated_sequences: auto,
        group: null, sheet: null, repeated_scores: auto, infinite: auto, signed_p: false, ranks: false,
        clip: null, adjust: auto, sign_column: null}
      search: {preset: default, direction: auto, alpha: null, permutations: null, gapped: false, keep_shared: false,
        spatial_length: null}
      advanced: {half_window: null, min_gini: null, z: null, k_min: null, k_max: null, max_gap: null,
        exact_only: false, seed: null}
      results:
        outputs: [report, motifs, motifs_xml, genome_sites]
        no_enrich: false
  test_variants:
    doc: Test the variants against the motifs that were found
    tool_id: sarks_variant_effects
    tool_version: 3.0.0+galaxy0
    in: {source|variants: variants, source|genome|file: genome, query|motifs: start/motifs_xml}
    state:
      source:
        kind: vcf
        genome: {origin: history}
        annotation: null
      query: {kind: history}
      select: null
      p_value: null
      testing: {strand: auto, pseudocount: null, keep_filtered: false, sheet: null, seed: null}
      results:
        outputs: [report, effects, skipped]
