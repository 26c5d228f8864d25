- doc: The planted motifs come back with their sites, and predict unseen genes
  job:
    scores: {class: File, path: ../test-data/deseq2_galaxy.tabular, filetype: tabular}
    genome: {class: File, path: ../test-data/genome.fa, filetype: fasta}
    annotation: {class: File, path: ../test-data/genes.gtf, filetype: gtf}
  outputs:
    motifs:
      asserts:
        - {that: has_text_matching, expression: '\t(TGACCTTGA|TCAAGGTCA)\thigh\t0\.00.*ESRR'}
        - {that: has_text_matching, expression: '\tTGACGTCA\tlow\t0\.00'}
    genome_sites:
      asserts:
        - {that: has_text_matching, expression: 'chrSim\t4818\t4827\tm1_'}
    folds:
      asserts:
        - {that: has_line_matching, expression: '[1-5]\t0\.[5-8]\d*\t.*', n: 5}
