<tool id="sarks_evaluate" name="SArKS evaluate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- how well do the motifs predict unseen genes?</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">evaluate</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('sequences', $fasta)
$link('scores', $scores)
@LINK_KNOWN@
@SARKS@ evaluate @COMMON@
--write-inputs
--fasta sequences/* @SEQUENCE_OPTIONS@
@SCORE_OPTIONS@
@SEARCH_OPTIONS@
@KNOWN_OPTIONS@
#if $splitting.fold_column
    --fold-column '$splitting.fold_column'
#else
    --folds '$splitting.folds'
#end if
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="fasta"/>
        <expand macro="scores"/>
        <section name="splitting" title="Folds">
            <param argument="--folds" type="integer" min="2" max="50" value="5" label="Number of random folds"/>
            <param argument="--fold-column" type="data_column" data_ref="scores" use_header_names="true" optional="true" label="Or the column that names each gene's fold" help="Use it to keep related genes together."/>
        </section>
        <expand macro="reading"/>
        <expand macro="known" title="Known motifs to predict with"/>
        <expand macro="search"/>
        <expand macro="choose_outputs">
            <expand macro="report_choices"/>
            <option value="folds" selected="true">Correlation in each fold</option>
            <option value="held_out" selected="true">Each motif's z in the unseen genes</option>
            <option value="predictions" selected="true">Sequences ranked by predicted score</option>
            <expand macro="analysed_choices"/>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="table" name="predictions" file="predictions.tsv" label="predictions" columns="sequence,fold,score,predicted,baseline,rank,symbol,combined"/>
        <expand macro="table" name="held_out" file="held_out.tsv" label="held-out motifs" columns="fold,motif,consensus,z,direction"/>
        <expand macro="table" name="folds" file="folds.tsv" label="folds" columns="fold,pearson_r,baseline_r,combined_r,sequences,motifs,kmers,ridge_r"/>
        <expand macro="analysed_outputs"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <expand macro="example"/>
            <section name="splitting">
                <param name="folds" value="2"/>
            </section>
            <expand macro="quick"/>
            <output name="folds" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="[12]\t0\.[67]\d+\t-?0\.[01]\d+\t.*\t297\t2\t\d+\t\S+" n="2"/>
                </assert_contents>
            </output>
            <output name="held_out" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="5"/>
                    <has_line_matching expression="[12]\tm\d_\w+\t\w*TGACGTCA\w*\t-[4-9]\.\d+\tlow" n="2"/>
                </assert_contents>
            </output>
            <output name="predictions" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="595"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**How well do the motifs predict genes that they have not seen?**

Give it sequences and their scores, such as those that **SArKS** has analysed.

The effects that SArKS run reports are measured on the genes that found the motifs, and so are
optimistic. This tool gives an honest figure. It splits the genes into five parts (folds), finds motifs in
four, and predicts the scores of the fifth; then it does the same for each other part. The kind of organism
is told from your data, or can be set under "Known motifs to predict with".

**How to read the outputs**

Open the *report* first. It says how well the scores were predicted, and which motifs held in the unseen
genes. *Folds* holds each fold's correlation between predicted and real scores:

============ ==========================================================================
Column       Predicted from
============ ==========================================================================
baseline_r   composition (GC content, dinucleotides and length), without any motif
pearson_r    the new motifs, with their strands, positions and pairs
combined_r   both, with the known motifs and short words where they add
ridge_r      ridge regression on all 5-mers and 6-mers, for comparison
============ ==========================================================================

The motifs tell you something if *pearson_r* is clearly higher than *baseline_r*. For the expression of
genes, 0.2 is a good result.

*Held-out motifs* gives each motif's z in the fold that its search did not see. A real motif keeps its
sign there: positive if it goes with high scores, and negative if with low ones.

**What to do next**

*Predictions* ranks the sequences by predicted score. Those near the top, which also score high, are
candidate promoters for driving expression in your condition.

The method is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
