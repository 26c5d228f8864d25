<tool id="sarks_start" name="SArKS" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- start here: find transcription factor motifs in promoters, ChIP-seq or ATAC-seq peaks</description>
    <macros>
        <import>macros.xml</import>
        <import>source_macros.xml</import>
        <import>count_macros.xml</import>
        <token name="@FORM@">start</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
@LINK_SOURCE@
@LINK_COUNTS@
@LINK_KNOWN@
@SARKS@ run @COMMON@
--write-inputs
@SOURCE_OPTIONS@
@COUNT_OPTIONS@
@SEARCH_OPTIONS@
@KNOWN_OPTIONS@
$results.no_enrich
@GENOME_FILES@
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="source_or_counts" help="Leave empty for a DESeq2, edgeR, limma or Seurat table. Or give its title or number, several with commas between them, or all."/>
        <expand macro="known"/>
        <expand macro="source_reading"/>
        <expand macro="search"/>
        <section name="results" title="Outputs">
            <param name="outputs" type="select" multiple="true" optional="false" label="Datasets to create">
                <expand macro="report_choices"/>
                <option value="motifs" selected="true">Table of motifs</option>
                <option value="motifs_xml" selected="true">Motifs as MEME XML (for FIMO in Galaxy)</option>
                <option value="motifs_meme">Motifs as MEME text (for the MEME Suite's and JASPAR's web sites)</option>
                <option value="genome_sites" selected="true">Sites on the genome (BED)</option>
                <option value="sites">Sites on the sequences (BED)</option>
                <expand macro="run_choices"/>
                <option value="matches">Known motifs that each resembles</option>
                <expand macro="record_choice"/>
            </param>
            <expand macro="no_enrich"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="run_outputs" counted="source['kind'] == 'counts'"/>
        <expand macro="matches_output"/>
        <expand macro="bed" name="sites" label="sites" needs="True"/>
        <expand macro="placed_bed" name="genome_sites" file="genome_sites.bed" label="sites on the genome">
            <when value="counts">
                <conditional name="source.rows.kind">
                    <expand macro="server_build" kind="genes" place="source.rows"/>
                    <expand macro="server_build" kind="peaks" place="source.rows"/>
                </conditional>
            </when>
        </expand>
        <expand macro="motif_files"/>
        <expand macro="next_inputs"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="8">
            <conditional name="source">
                <param name="kind" value="table"/>
                <param name="scores" value="deseq2_galaxy.tabular" ftype="tabular"/>
                <expand macro="example_genes"/>
            </conditional>
            <section name="search">
                <param name="permutations" value="110"/>
            </section>
            <output name="motifs" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\t(TGACCTTGA|TCAAGGTCA)\thigh\t0\.00.*ESRR"/>
                    <has_text_matching expression="\tTGACGTCA\tlow\t0\.00"/>
                </assert_contents>
            </output>
            <output name="genome_sites" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="chrSim\t4818\t4827\tm1_"/>
                </assert_contents>
            </output>
            <expand macro="has_report"/>
        </test>
        <test expect_num_outputs="2">
            <conditional name="source">
                <param name="kind" value="peaks"/>
                <param name="peaks" value="peaks.narrowPeak" ftype="bed"/>
                <conditional name="genome">
                    <param name="origin" value="server"/>
                    <param name="build" value="sim1"/>
                </conditional>
                <param name="width" value="100"/>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,genome_sites"/>
            </section>
            <output name="genome_sites" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="chrSim\t4818\t4827\tm1_"/>
                </assert_contents>
                <metadata name="dbkey" value="sim1"/>
            </output>
        </test>
        <!-- A table of counts. -->
        <test expect_num_outputs="2">
            <conditional name="source">
                <param name="kind" value="counts"/>
                <conditional name="counts">
                    <param name="layout" value="table"/>
                    <param name="file" value="counts.tsv" ftype="tabular"/>
                </conditional>
                <param name="samples" value="samples.tsv" ftype="tabular"/>
                <section name="design">
                    <param name="contrast" value="treated,control"/>
                </section>
                <conditional name="rows">
                    <param name="kind" value="genes"/>
                    <expand macro="example_genes"/>
                </conditional>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,activity"/>
            </section>
            <expand macro="planted_replicates"/>
            <expand macro="planted_activity"/>
        </test>
        <!-- A collection in another order than the sample sheet's, in batches. -->
        <test expect_num_outputs="3">
            <conditional name="source">
                <param name="kind" value="counts"/>
                <conditional name="counts">
                    <param name="layout" value="collection"/>
                    <expand macro="example_collection"/>
                </conditional>
                <param name="samples" value="samples.tsv" ftype="tabular"/>
                <section name="design">
                    <param name="contrast" value="treated,control"/>
                    <param name="condition" value="condition"/>
                    <param name="block" value="batch"/>
                </section>
                <conditional name="rows">
                    <param name="kind" value="genes"/>
                    <conditional name="genome">
                        <param name="origin" value="server"/>
                        <param name="build" value="sim1"/>
                    </conditional>
                    <param name="annotation" value="genes.gtf" ftype="gtf"/>
                    <section name="flanks">
                        <param name="upstream" value="300"/>
                    </section>
                </conditional>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,activity,genome_sites"/>
            </section>
            <expand macro="planted_replicates"/>
            <expand macro="planted_activity"/>
            <output name="genome_sites" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="chrSim\t4818\t4827\tm\d_"/>
                </assert_contents>
                <metadata name="dbkey" value="sim1"/>
            </output>
        </test>
        <!-- All columns of a table. -->
        <test expect_num_outputs="2">
            <conditional name="source">
                <param name="kind" value="table"/>
                <param name="scores" value="contrasts.tsv" ftype="tabular"/>
                <param name="score_column" value="all"/>
                <expand macro="example_genes"/>
            </conditional>
            <expand macro="quick"/>
            <section name="results">
                <param name="outputs" value="motifs,contrasts"/>
            </section>
            <expand macro="planted_contrasts">
                <has_n_lines n="7"/>
            </expand>
        </test>
    </tests>
    <help><![CDATA[
**Which DNA or RNA motifs go with my genes, and which known factors are they?**

Give it one of these, and press Run. There is no cut-off to choose and nothing to tune.

=========================================== ============================================================
You have                                    It compares
=========================================== ============================================================
A table of genes, a genome and its GTF      All genes by their score, such as DESeq2's statistic
Counts, a sample sheet and a genome         The conditions, and tests each motif against the replicates
A list of genes, a genome and its GTF       The listed genes with the others
Peaks and a genome                          The peaks with windows of like length and GC content
Your own sequences                          By their scores, with a control, or with shuffles
=========================================== ============================================================

It finds the binding sites of transcription factors in promoters and in ChIP-seq or ATAC-seq peaks, and
those of miRNAs and RNA-binding proteins in UTRs. It also tests the known motifs for enrichment.

Counts are best, and then a table. Either should hold **all** measured genes: the unchanged ones are the
control. Do not choose a p-value as the score, since it does not tell up from down. The kind of organism
is told from your data; if the report says that it was assumed, set it under "Known motifs to compare with".

**How to read the outputs**

Open the *report*. Its first page has any warnings, each new motif with its logo, and the known factors
that go with your scores. It ends with a methods paragraph for your paper. The *table of motifs* has a
row for each motif, strongest first. In a simulated example::

    motif          direction   p_value   sequences   effect
    m1_TGACCTTGA   high        0.002     88           3.1
    m2_TGACGTCA    low         0.002     70          -3.1

The 88 promoters with TGACCTTGA score 3.1 higher than the others. The p-value is the chance that
shuffled scores give anything as strong, so it needs no further correction. *Sites on the genome* opens
in a genome browser. If nothing is significant, the job stays green and the table is empty.

The report also says on which strand and in which stretch each motif acts, and shows any partner: a word
or known motif that changes a leading motif's effect.

With several score columns or conditions, each motif is reported once, under one error rate for them all.
*column* names the contrast in which it is strongest. For the others, ask under Outputs for *Each motif in
each contrast*.

@COUNTS_HELP@

**What to do next**

**SArKS evaluate** tells how well the motifs predict unseen genes, and **SArKS scan** looks for them in
other sequences. **SArKS refine** learns their weaker sites, and **SArKS variants** tests which SNPs break
or make one. Each preselects this tool's outputs.

The method is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
