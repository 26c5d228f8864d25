"""Statistics that know nothing of motifs: covariates, resampling, skew and multiple testing."""
