- doc: A SNP in a planted site spoils a perfect match to the peaks' motif, and one beside it has no match
  job:
    peaks: {class: File, path: ../test-data/peaks.narrowPeak, filetype: bed}
    genome: {class: File, path: ../test-data/genome.fa, filetype: fasta}
    variants: {class: File, path: test-data/peak_variants.vcf, filetype: vcf}
  outputs:
    genome_sites:
      asserts:
        - {that: has_text_matching, expression: 'chrSim\t4818\t4827\tm1_'}
    effects:
      asserts:
        - {that: has_text_matching, expression: 'in_site\tm1_\w+\t\w+\t-0\.\d+\t-[4-9]\.\d+\t-4\t.*\t0\.00\d+\tloss\t'}
        - {that: has_text_matching, expression: 'beside\tm1_\w+\t\w+\t-\d\d\.\d+\t-\d\d\.\d+\t'}
