"""What marks a taxon: its genera, genome builds, styles of gene ids, and chromosomes."""

GENERA = {
    "vertebrates": "Homo Mus Rattus Danio Gallus Xenopus Bos Sus Ovis Capra Equus Canis Felis"
    " Macaca Callithrix Oryctolagus Cricetulus Oryzias Salmo Oncorhynchus Taeniopygia",
    "plants": "Arabidopsis Oryza Zea Triticum Hordeum Sorghum Setaria Brachypodium Solanum"
    " Nicotiana Capsicum Glycine Medicago Phaseolus Brassica Gossypium Populus Vitis Malus Prunus"
    " Citrus Cucumis Manihot Physcomitrium Physcomitrella Marchantia Chlamydomonas",
    "insects": "Drosophila Anopheles Aedes Culex Apis Bombus Nasonia Bombyx Spodoptera Tribolium",
    "nematodes": "Caenorhabditis Pristionchus Brugia Strongyloides Haemonchus",
    "fungi": "Saccharomyces Schizosaccharomyces Candida Nakaseomyces Kluyveromyces Komagataella"
    " Yarrowia Neurospora Aspergillus Penicillium Fusarium Trichoderma Magnaporthe Pyricularia"
    " Cryptococcus Ustilago",
    "urochordates": "Ciona Halocynthia Phallusia Oikopleura",
    "bacteria": "Escherichia Salmonella Shigella Klebsiella Enterobacter Yersinia Vibrio Shewanella"
    " Pseudomonas Acinetobacter Haemophilus Legionella Xanthomonas Burkholderia Bordetella"
    " Neisseria Caulobacter Agrobacterium Rhizobium Sinorhizobium Brucella Rhodobacter Helicobacter"
    " Campylobacter Myxococcus Bacillus Listeria Staphylococcus Streptococcus Enterococcus"
    " Lactococcus Lactobacillus Clostridium Clostridioides Mycobacterium Mycolicibacterium"
    " Corynebacterium Streptomyces Bifidobacterium Bacteroides Synechocystis Synechococcus"
    " Mycoplasma Borrelia Borreliella Chlamydia Deinococcus Thermus",
    "archaea": "Haloferax Halobacterium Sulfolobus Saccharolobus Pyrococcus Thermococcus"
    " Methanosarcina Methanococcus Methanocaldococcus",
    "protists": "Plasmodium Toxoplasma Cryptosporidium Trypanosoma Leishmania Giardia Entamoeba"
    " Dictyostelium Tetrahymena Paramecium Phaeodactylum Phytophthora",
}
BUILDS = {
    "vertebrates": r"GRC[hmrzg]\d+|hg(1[6-9]|38)|mm([89]|10|39)|rn[4-7]|T2T-CHM13|mRatBN7|Rnor_\d"
    r"|(danRer|galGal|xenTro|xenLae|bosTau|susScr|oviAri|equCab|canFam|rheMac|panTro)\d+",
    "plants": r"TAIR(9|10)|Araport11|araTha1|IRGSP-1|Zm-B73-REFERENCE|B73_RefGen_v\d",
    "insects": r"BDGP[56]|dm[36]|AgamP[34]|(anoGam|apiMel|triCas)\d",
    "nematodes": r"WBcel\d+|ce(6|10|11)",
    "fungi": r"R64-\d-\d|sacCer\d|ASM294v\d",
    "bacteria": r"ASM584v\d|eschColi_K12",
}
IDS = {
    "vertebrates": r"ENS(|MUS|RNO|DAR|GAL|BTA|SSC|XET)[GT]\d{11}",
    "plants": r"A[Tt][1-5][Gg]\d{5}|Os\d\dg\d{5}|Zm0000\d|GRMZM\d|Solyc\d\dg|Glyma\.\d\dG",
    "insects": r"FB(gn|tr)\d{7}|AGAP\d{6}",
    "nematodes": r"WBGene\d{8}",
    "fungi": r"Y[A-P][LR]\d{3}[CW]|SP[ABC][CP]\w+\.\d|NCU\d{5}|orf19\.\d",
}
ACCESSIONS = {
    "vertebrates": r"NC_0000(0[1-9]|1\d|2[0-4]|6[7-9]|7\d|8[0-7])\b",  # Human and mouse
    "fungi": r"NC_0011(3[3-9]|4[0-8])\b",  # Budding yeast
    "bacteria": r"(NC_000913|U00096)\b",  # E. coli K-12
}
CHROMOSOMES = {
    ("1", 248_956_422): "vertebrates",  # GRCh38
    ("1", 249_250_621): "vertebrates",  # GRCh37
    ("1", 195_154_279): "vertebrates",  # GRCm39
    ("1", 195_471_971): "vertebrates",  # GRCm38
    ("1", 59_578_282): "vertebrates",  # GRCz11
    ("1", 30_427_671): "plants",  # TAIR10
    ("1", 43_270_923): "plants",  # IRGSP-1.0
    ("2l", 23_513_712): "insects",  # dm6
    ("2l", 23_011_544): "insects",  # dm3
    ("i", 15_072_434): "nematodes",  # ce11
    ("i", 15_072_423): "nematodes",  # ce10
    ("iv", 1_531_933): "fungi",  # sacCer3
    ("i", 5_579_133): "fungi",  # Fission yeast
    ("", 4_641_652): "bacteria",  # E. coli K-12, whose one chromosome has no number
}
"""By name, in lower case and without "chr", and by length."""
