"""From k-mers to motifs: the scanner, the site model, fitting and selection."""
