"""Each contrast is read with its own ids, and its score is known by its title."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import sarks_lib

from .test_table_kinds import COUNT, GENES, LETTERS, quick, read, results, same, seeds  # noqa: F401
from .test_workbooks import book_of, saved

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ["T", "CD4 T", "Mono"]


@pytest.fixture(scope="module")
def contrasts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("contrasts")

    def every(content, headers=GENES):
        (folder / "fasta").write_text("".join(map(">{}\n{}\n".format, headers, LETTERS)))
        (folder / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        inputs = sarks_lib.load_inputs(
            fasta=folder / "fasta", scores=folder / "table", several=True
        )
        return pd.DataFrame(inputs._scored.contrasts, index=inputs._scored.genes.values())

    return every


def markers(seed, genes=GENES, order=("gene", "logFC", "padj")):
    """Three contrasts of different lengths, each sorted by its own fold change."""
    parts = {}
    for k, name in enumerate(NAMES):
        table = results(seed + k).assign(gene=genes).rename(columns={"log2FoldChange": "logFC"})
        table = table.sort_values("logFC")[: COUNT - 7 * k]
        parts[name] = table.reset_index(drop=True)[list(order)]
    return parts


def titled(parts, form):
    table = pd.concat(parts, axis=1)
    return table.set_axis([form.format(*pair) for pair in table.columns], axis=1)


def merged_above(parts):
    table = pd.concat(parts, axis=1)
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    book = book_of([*zip(*table.columns, strict=True), *rows])
    for start in (1, 4, 7):
        book.active.merge_cells(start_row=1, end_row=1, start_column=start, end_column=start + 2)
    return saved(book)


FORMS = {
    "prefix": lambda parts: titled(parts, "{}_{}").to_csv(),
    "suffix": lambda parts: titled(parts, "{1}.{0}").to_csv(index=False),
    "same titles": lambda parts: titled(parts, "{1}").to_csv(index=False, sep="\t"),
    "empty columns between": lambda parts: titled(
        {name: part.assign(**{"": ""}) for name, part in parts.items()}, "{1}"
    ).to_csv(index=False),
    "ids together": lambda parts: (
        titled(parts, "{1}_{0}").iloc[:, [0, 3, 6, 1, 4, 7, 2, 5, 8]].to_csv()
    ),
    "two rows of titles": lambda parts: pd.concat(parts, axis=1).to_csv(),
    "merged titles": merged_above,
}


@pytest.mark.parametrize("form", FORMS)
@quick
@given(seed=seeds, order=st.permutations(["gene", "logFC", "padj"]), entrez=st.booleans())
def test_contrasts_side_by_side_keep_their_own_ids(contrasts, form, seed, order, entrez):
    genes = [str(1000 + 7 * k) for k in range(COUNT)] if entrez else GENES
    parts = markers(seed, genes, order)
    found = contrasts(FORMS[form](parts), genes)
    for (_, scores), part in zip(found.items(), parts.values(), strict=True):
        assert same(scores.dropna(), part.set_index("gene")["logFC"])


def test_one_contrast_of_several_is_chosen_by_its_score_column(read):  # noqa: F811
    parts = markers(1)
    expected = parts["Mono"].set_index("gene")["logFC"]
    with pytest.raises(sarks_lib.SarksError, match="2 'T logFC', 5 'CD4 T logFC', 8 'Mono logFC'$"):
        read(merged_above(parts))
    assert same(read(merged_above(parts), score_column="Mono logFC"), expected)
    with pytest.warns(UserWarning, match=r"seems to go with the ids of column 7 \(Mono gene\)"):
        read(merged_above(parts), score_column="Mono logFC", id_column=1)


def test_a_single_swap_tells_two_lists_apart(read):  # noqa: F811
    one, two = results(0)["stat"], results(1)["stat"].iloc[[1, 0, *range(2, COUNT)]]
    table = pd.concat([one.reset_index(), two.reset_index()], axis=1)
    assert same(read(table.to_csv(index=False, header=False), score_column=4), two)


def test_a_column_of_neighbours_owns_no_scores(read):  # noqa: F811
    table = results(0)
    for more in ({}, {"distance": np.arange(COUNT) * 10}):
        assert same(read(table.assign(neighbour=GENES[::-1], **more).to_csv()), table["stat"])


def test_titles_made_unique_are_still_several_contrasts(read):  # noqa: F811
    with pytest.raises(sarks_lib.SarksError, match="not clear which column"):
        read(results(0).join(results(1).add_suffix(".1")).to_csv())


@quick
@given(seeds, st.sampled_from(["g1_g2.{}", "{}_KO vs WT", "A-B___{}", "{} (24 h)"]))
def test_the_name_of_a_contrast_may_stand_around_the_titles(read, seed, form):  # noqa: F811
    table = results(seed)
    assert same(read(table.rename(columns=form.format).to_csv()), table["stat"])
    short = table[["pvalue", "log2FoldChange"]].rename(columns=form.format)
    assert same(read(short.to_csv()), table["log2FoldChange"])
    signed = -np.log10(table["pvalue"]) * np.sign(table["stat"])
    assert same(read(short.to_csv(), signed_p=True), signed)


TOOLS = {
    "Expression Atlas": "a.p-value=p a.t-statistic=t! a.log2foldchange=c",
    "GEO2R": "adj.P.Val=p P.Value=p t=t! B=x logFC=c",
    "sleuth": "pval=p qval=p b=c! se_b=e mean_obs=x sigma_sq=x",
    "MAST": "Pr(>Chisq)=p coef=c! ci.hi=t ci.lo=t fdr=p",
    "glmGamPoi": "pval=p adj_pval=p f_statistic=f df1=e lfc=c!",
    "NOISeq": "a_mean=m b_mean=m M=c! D=e prob=p ranking=t",
    "NOISeqBIO": "a_mean=m b_mean=m theta=t prob=p log2FC=c!",
    "Degust": "treated=c! FDR=p AveExpr=x P.value=p sample1=m",
    "presto": "avgExpr=m logFC=c! statistic=f auc=e pval=p padj=p",
    "CLC": "Max.group.mean=m Log₂.fold.change=c! Fold.change=t P-value=p",
    "with errors": "logFC_KO=c! logFC_KO_se=e abs_logFC=f FDR=p",
}


@pytest.mark.parametrize("tool", TOOLS)
def test_the_score_of_other_programs_is_chosen(read, tool):  # noqa: F811
    table = results(3).set_axis(list("mcetpq"), axis=1)
    table = table.assign(f=table["t"] ** 2, x=np.log(table["m"]) - 5)
    columns = dict(entry.rsplit("=", 1) for entry in TOOLS[tool].split())
    content = pd.DataFrame({title: table[code[0]] for title, code in columns.items()}).to_csv()
    assert same(read(content), table[next(code[0] for code in columns.values() if code[1:])])
