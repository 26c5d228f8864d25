"""What is asked of fitted motifs: the joint model, known motifs, names, positions and pairs."""
