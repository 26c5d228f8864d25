"""What variants do to motif sites, after atSNP (doi:10.1093/bioinformatics/btv328).

Equation numbers in this package are those of its supplement.
"""
