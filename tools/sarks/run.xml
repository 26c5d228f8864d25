<tool id="sarks_run" name="SArKS run" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- find motifs in sequences that I already have</description>
    <macros>
        <import>macros.xml</import>
        <import>count_macros.xml</import>
        <token name="@FORM@">run</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('sequences', $fasta)
#set $design = None if $table.holds == 'scores' else $table.design
#set $collection = $table.files if $table.holds == 'samples' else None
$link(str($table.holds), $scores)
#set $sheet = $table.samples if $table.holds == 'counts' else $table.holds == 'samples'
#if $table.holds == 'counts' and $sheet
    $link('samples', $table.samples)
#end if
@LINK_SAMPLES@
#if $stored.thresholds
    $link('thresholds', $stored.thresholds)
#end if
@LINK_NULL@
@LINK_KNOWN@
@SARKS@ run @COMMON@
--fasta sequences/* @SEQUENCE_OPTIONS@
#if $table.holds == 'scores'
    --scores scores/*
#end if
@COUNT_OPTIONS@
@COLUMN_OPTIONS@
@SEARCH_OPTIONS@
@NULL_OPTION@
#if $stored.thresholds
    --thresholds thresholds/*
#end if
@KNOWN_OPTIONS@
--write-inputs $stored.no_enrich
@GENOME_FILES@
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="fasta"/>
        <expand macro="scores" several="true" help="A row for each gene, such as the result of DESeq2, edgeR or limma, as text or an Excel workbook. Give all measured genes, not only the significant ones. For counts, see &quot;The table holds&quot; below." columns="Leave empty for a DESeq2, edgeR, limma or Seurat table, or choose one for each contrast. If no columns are offered, type their titles, or all, under Preparing the sequences and scores."/>
        <!-- Stored workflows need the table outside any conditional, and Galaxy preselects it only if it is required. -->
        <conditional name="table">
            <param name="holds" type="select" label="The table holds">
                <option value="scores" selected="true">Scores</option>
                <option value="counts">Counts, with a column for each sample</option>
                <option value="samples">The sample sheet, and my counts are in a collection</option>
            </param>
            <when value="scores"/>
            <when value="counts">
                <expand macro="sample_sheet"/>
                <expand macro="design"/>
            </when>
            <when value="samples">
                <expand macro="count_collection"/>
                <expand macro="design"/>
            </when>
        </conditional>
        <expand macro="reading"/>
        <expand macro="known"/>
        <expand macro="search"/>
        <section name="stored" title="Saving time">
            <param argument="--null" type="data" format="tabular" optional="true" multiple="true" label="Null distribution" help="From SArKS permute with the same inputs and settings. If it was made in shards, give them all."/>
            <param argument="--thresholds" type="data" format="tabular" optional="true" label="Or thresholds" help="They bring their own settings. There are then no p-values."/>
            <expand macro="no_enrich"/>
        </section>
        <expand macro="choose_outputs">
            <expand macro="motif_choices"/>
            <expand macro="run_choices"/>
            <option value="domains">Domains on the sequences (BED; needs domain lengths)</option>
            <option value="genome_domains">Domains on the genome (BED)</option>
            <option value="clusters">K-mers aligned to their motifs</option>
            <option value="peaks">Every significant position (large)</option>
            <option value="merged_peaks">The same, merged</option>
            <option value="thresholds">Thresholds</option>
            <option value="shared">Stretches that several sequences share</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="table" name="shared" file="shared.tsv" label="shared stretches" columns="sequence,start,end,shared_with,other_start,strand,identity"/>
        <expand macro="thresholds_output"/>
        <expand macro="table" name="merged_peaks" file="merged_peaks.tsv" label="merged peaks" columns="sequence,start,strand,kmer,k_hat,smoothed_score,gini,half_window,spatial_length,direction,z"/>
        <expand macro="table" name="peaks" file="peaks.tsv" label="peaks" columns="sequence,start,strand,kmer,k_hat,smoothed_score,gini,half_window,spatial_length,direction,z"/>
        <expand macro="clusters_output"/>
        <expand macro="genome_bed" name="genome_domains" label="domains on the genome"/>
        <expand macro="bed" name="domains" label="domains"/>
        <expand macro="run_outputs" counted="table['holds'] != 'scores'"/>
        <expand macro="motif_outputs">
            <expand macro="next_inputs"/>
        </expand>
    </outputs>
    <tests>
        <!-- Galaxy's headerless DESeq2 table, with every default. -->
        <test expect_num_outputs="8">
            <expand macro="example"/>
            <output name="motifs" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="3"/>
                    <has_text_matching expression="\t(TGACCTTGA|TCAAGGTCA)\thigh\t0\.00.*ESRR[ABG]"/>
                    <has_text_matching expression="\tTGACGTCA\tlow\t0\.00"/>
                </assert_contents>
            </output>
            <output name="motifs_xml" ftype="memexml">
                <assert_contents>
                    <has_n_elements_with_path path="motifs/motif" n="2"/>
                </assert_contents>
            </output>
            <expand macro="planted_sites"/>
            <expand macro="has_report"/>
        </test>
        <!-- A limma table as CSV, with chosen columns, options and all other outputs. -->
        <test expect_num_outputs="12">
            <param name="fasta" value="promoters.fa" ftype="fasta" dbkey="hg38"/>
            <param name="scores" value="limma.csv" ftype="csv"/>
            <param name="id_column" value="1"/>
            <param name="score_column" value="5"/>
            <section name="reading">
                <param name="clip" value="10"/>
                <param name="adjust_columns" value="2,4"/>
            </section>
            <section name="search">
                <param name="direction" value="low"/>
                <param name="permutations" value="40"/>
                <param name="spatial_length" value="0, 5"/>
            </section>
            <section name="advanced">
                <param name="half_window" value="32,64"/>
                <param name="seed" value="0"/>
            </section>
            <section name="results">
                <param name="outputs" value="motifs_meme,genome_sites,domains,genome_domains,kmers,clusters,peaks,merged_peaks,thresholds,record,matches,report_html"/>
            </section>
            <output name="motifs_meme" ftype="txt">
                <assert_contents>
                    <has_text text="MOTIF" n="1"/>
                    <has_text text="MOTIF m1_TGACGTCA"/>
                </assert_contents>
            </output>
            <output name="genome_sites" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="chrSim\t106060\t106068\tm1_TGACGTCA"/>
                </assert_contents>
            </output>
            <output name="domains" ftype="bed">
                <assert_contents>
                    <has_text text="low_w32_l5"/>
                </assert_contents>
            </output>
            <output name="record" ftype="json">
                <assert_contents>
                    <has_text text="scores from column 5 (t), as asked"/>
                    <has_text text="&quot;seed&quot;: 0"/>
                    <has_text_matching expression="&quot;length&quot;,\s+&quot;#2&quot;,\s+&quot;#4&quot;"/>
                </assert_contents>
            </output>
        </test>
        <!-- Two of three columns. -->
        <test expect_num_outputs="3">
            <param name="fasta" value="promoters.fa" ftype="fasta"/>
            <param name="scores" value="contrasts.tsv" ftype="tabular"/>
            <param name="score_column" value="2,3"/>
            <section name="search">
                <param name="permutations" value="40"/>
            </section>
            <section name="results">
                <param name="outputs" value="motifs,contrasts,partners"/>
            </section>
            <output name="partners" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="1"/>
                </assert_contents>
            </output>
            <expand macro="planted_contrasts">
                <has_n_lines n="5"/>
            </expand>
        </test>
        <!-- A table of counts, in batches. -->
        <test expect_num_outputs="2">
            <param name="fasta" value="promoters.fa" ftype="fasta"/>
            <param name="scores" value="counts.tsv" ftype="tabular"/>
            <conditional name="table">
                <param name="holds" value="counts"/>
                <param name="samples" value="samples.tsv" ftype="tabular"/>
                <section name="design">
                    <param name="contrast" value="treated,control"/>
                    <param name="condition" value="condition"/>
                    <param name="block" value="batch"/>
                </section>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,activity"/>
            </section>
            <expand macro="planted_replicates"/>
            <expand macro="planted_activity"/>
        </test>
        <!-- A collection of counts, with no contrast named. -->
        <test expect_num_outputs="2">
            <param name="fasta" value="promoters.fa" ftype="fasta"/>
            <param name="scores" value="samples.tsv" ftype="tabular"/>
            <conditional name="table">
                <param name="holds" value="samples"/>
                <expand macro="example_collection"/>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,activity"/>
            </section>
            <expand macro="planted_activity"/>
        </test>
        <!-- Finding nothing stays green. -->
        <test expect_num_outputs="8">
            <param name="fasta" value="promoters.fa" ftype="fasta" dbkey="hg38"/>
            <param name="scores" value="noise.tsv" ftype="tsv"/>
            <expand macro="quick"/>
            <output name="motifs" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="1"/>
                </assert_contents>
            </output>
            <assert_stdout>
                <has_text text="No motif was found"/>
            </assert_stdout>
        </test>
        <!-- A bad table turns the job red, with one line. -->
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="example"/>
            <param name="id_column" value="2"/>
            <assert_stderr>
                <has_text text="sarks: error: deseq2_galaxy.tabular: only 0 of its ids match a sequence"/>
                <not_has_text text="Traceback"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**Which motifs go with high or low scores in my own sequences?**

Give it a FASTA file and a table with a score for each sequence. If you have genes or peaks and a genome
instead, use **SArKS**, which cuts the sequences for you. To start from counts, say so under "The table holds".

The table should hold all measured genes, not only the significant ones: the unchanged genes are the
control. The kind of organism is told from your data, or can be set under "Known motifs to compare with".

**Which score to choose**

Choose a number that is positive for genes that go up, and negative for genes that go down. A test
statistic is best, since it weighs a change by how sure it is. Do not choose a p-value: it does not tell
up from down. With the column left empty, SArKS takes:

======== ===================================
Table    Score
======== ===================================
DESeq2   the Wald statistic (column 5)
limma    t
edgeR    logFC
Seurat   avg_log2FC
======== ===================================

For many contrasts, such as a time course, choose several columns. Each motif is then reported once, under
one error rate for them all, and *column* names the contrast in which it is strongest. For the others, ask
under Outputs for *Each motif in each contrast*.

@COUNTS_HELP@

**How to read the outputs**

Open the *report* first. It shows each motif's logo, its best known matches, and where its sites lie. It
says how much of the scores composition explains, and ends with the methods for your paper.

The *table of motifs* has a row for each motif, strongest first. In a simulated example::

    motif          direction   p_value   sequences   effect   best_match
    m1_TGACCTTGA   high        0.002     88           3.1     ESRRB (MA0141.4)
    m2_TGACGTCA    low         0.002     70          -3.1     ATF3 (MA0605.3)

The 88 promoters with TGACCTTGA score 3.1 higher than the others. The p-value is the chance that
shuffled scores give anything as strong, anywhere in the search, so it needs no further correction.
It tests what the motif adds to composition and to the motifs found before it. With 500 permutations it is
never below 0.002; p_tail extrapolates it, and z is the strength of the whole motif.

*explained* tells a major motif from a minor one: it is the share of the scores' variance that is lost
without the motif. *joint_z* and *joint_effect* are z and the effect with the other motifs held fixed. All
these are measured on the data that found the motif, and so are optimistic. Related factors share a motif, so the match names a family rather than one protein.

*strand_p_value* tests whether the motif acts more on one strand; if so, it is written as it reads on the
sense strand. *window_start* and *window_end* bound the stretch in which it acts most, if *window_p_value*
is significant. The report says both in a sentence, and plots the effect along the sequences. It also
shows any partner: a word or known motif that changes a leading motif's effect. For their table, ask under
Outputs for *Partners that change a motif's effect*.

*Sites* says where each motif lies on your sequences. If their headers hold genome coordinates, as
those from bedtools do, ask under Outputs for *Sites on the genome*, which opens in a genome browser.

*MEME XML* and *MEME text* hold the motifs for other tools.

If nothing is significant, the job stays green and the table is empty. Try all genes rather than a
selection, other or longer regions, or the ranks of the scores.

**What to do next**

Give the MEME XML to **SArKS scan** or **FIMO** to look for the motifs in other sequences. **SArKS
evaluate** tells how well the motifs predict genes that they have not seen.

The method is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
