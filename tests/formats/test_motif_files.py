"""Motif files as the MEME Suite, HOCOMOCO and JASPAR write them."""

import numpy as np
import pytest

import sarks_lib

COUNTS = np.array(
    [[70, 10, 10, 10], [0, 100, 0, 0], [20, 30, 40, 10], [5, 5, 5, 85], [50, 0, 50, 0]]
)
ROWS = "".join(" " + "\t".join(f"{v:.6f}" for v in row / 100) + "\t\n" for row in COUNTS)
HEAD = (
    "MEME version 4\n\nALPHABET= ACGT\n\nstrands: + -\n\nBackground letter frequencies\nA 0.25 C"
    " 0.25 G 0.25 T 0.25\n\n"
)
MEME = (
    f"{HEAD}MOTIF M1 Name\nletter-probability matrix: alength= 4 w= 5 nsites= 100 E="
    f" 0\n{ROWS}URL x\n"
)
JASPAR = ">M1\tName\n" + "".join(
    f"{b}  [ {' '.join(map(str, row))} ]\n" for b, row in zip("ACGT", COUNTS.T, strict=True)
)
POSITIONS = "".join('<pos A="{}" C="{}" G="{}" T="{}"/>'.format(*row / 100) for row in COUNTS)
FORMS = {
    "MEME": MEME,
    "HOCOMOCO": MEME.replace("nsites= 100 E= 0", "nsites= 100.0").replace("letter-p", "\nletter-p"),
    "no width": MEME.replace("alength= 4 w= 5 ", ""),
    "RNA": MEME.replace("ACGT", "ACGU").replace("T 0.25", "U 0.25"),
    "Windows": "\ufeff" + MEME.replace("\n", "\r\n"),
    "full MEME output": (
        MEME.replace(
            "Name\n",
            "Name\twidth =  5  sites = 100\n***\n\tMotif M1 Description\nlog-odds matrix: w= 5\n1"
            " -2 3 4\n---\n",
        ).replace("URL x", "-" * 20)
    ),
    "STREME XML": (
        '<STREME version="5.4.1"><motifs><motif id="M1" alt="Name"'
        f' total_sites="100">{POSITIONS}</motif></motifs></STREME>'
    ),
    "JASPAR": JASPAR,
    "JASPAR pfm": (
        ">M1 Name\n" + "".join(" ".join(f"{v:.2f}" for v in row) + "\n" for row in COUNTS.T)
    ),
    "HOCOMOCO pcm": ">M1 Name\n" + "".join("\t".join(map(str, row)) + "\n" for row in COUNTS),
}


def read(tmp_path, content):
    (tmp_path / "motifs").write_bytes(content.encode())
    return sarks_lib.read_motifs(tmp_path / "motifs")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_motif(tmp_path, form):
    [motif] = read(tmp_path, FORMS[form])
    assert (motif.name, motif.description, motif.nsites) == ("M1", "Name", 100)
    np.testing.assert_allclose(motif.probabilities, COUNTS / 100)


def test_our_text_and_xml_agree(example_run):
    text, xml = (
        sarks_lib.read_motifs(example_run / name) for name in ("motifs.meme", "motifs.xml")
    )
    assert len(text) == 2
    assert text.background.tolist() == xml.background.tolist() != [0.25] * 4
    assert [(m.name, m.nsites, m.probabilities.tolist()) for m in text] == [
        (m.name, m.nsites, m.probabilities.tolist()) for m in xml
    ]


MESSAGES = {
    "not DNA or RNA": MEME.replace("ACGT", "ACDEFGHIKLMNPQRSTVWY"),
    "should have 6 rows but has 5": MEME.replace("w= 5", "w= 6"),
    "negative numbers": JASPAR.replace("70", "-7"),
    "not followed by a matrix": ">gene\nACGTACGT\n",
    "XML is damaged": FORMS["STREME XML"][:-20],
    "not a motif file": "id\tscore\n",
}


@pytest.mark.parametrize("message", MESSAGES)
def test_a_bad_file_is_explained(tmp_path, message):
    with pytest.raises(sarks_lib.SarksError, match=f"motifs: .*{message}"):
        read(tmp_path, MESSAGES[message])


def test_repeated_ids_are_kept_apart(tmp_path):
    with pytest.warns(UserWarning, match="ids repeat"):
        assert [motif.name for motif in read(tmp_path, JASPAR * 2)] == ["M1", "M1_2"]
