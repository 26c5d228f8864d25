- doc: The treatment raises the activity of one planted motif, and lowers that of the other
  job:
    counts: {class: File, path: ../test-data/counts.tsv, filetype: tabular}
    samples: {class: File, path: ../test-data/samples.tsv, filetype: tabular}
    genome: {class: File, path: ../test-data/genome.fa, filetype: fasta}
    annotation: {class: File, path: ../test-data/genes.gtf, filetype: gtf}
    contrast: treated,control
    block: batch
  outputs:
    activity:
      asserts:
        - {that: has_line_matching, expression: 'm\d_(TGACCTTGA|TCAAGGTCA)\ttreated_\d\ttreated\t\d\S*', n: 3}
        - {that: has_line_matching, expression: 'm\d_TGACGTCA\ttreated_\d\ttreated\t-\S+', n: 3}
    motifs:
      asserts:
        - {that: has_text_matching, expression: '\tTGACGTCA\tlow\t.*\t0\.0[0-4]\d*\ttreated vs control'}
