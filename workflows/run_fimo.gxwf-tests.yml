- doc: FIMO finds planted sites with the motifs
  job:
    scores: {class: File, path: ../test-data/deseq2_galaxy.tabular, filetype: tabular}
    genome: {class: File, path: ../test-data/genome.fa, filetype: fasta}
    annotation: {class: File, path: ../test-data/genes.gtf, filetype: gtf}
    non_commercial_use: true
  outputs:
    fimo_sites:
      asserts:
        - {that: has_text_matching, expression: 'SIM000009\t339\t347\t'}
