"""What every stage shares: DNA, motifs, the data set, the adjusted scores, options and errors."""
