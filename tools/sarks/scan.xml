<tool id="sarks_scan" name="SArKS scan" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- where are the binding sites of my motifs in other sequences?</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">scan</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('sequences', $fasta)
#if $query.kind == 'motifs'
    $link('motifs', $query.motifs)
#else
    $link('kmers', $query.kmers)
#end if
@SARKS@ scan @COMMON@
--fasta sequences/* @SEQUENCE_OPTIONS@
#if $query.kind == 'motifs'
    --motifs motifs/*
    #if str($query.p_value)
        --p-value '$query.p_value'
    #end if
#else
    --kmers kmers/*
#end if
@GENOME_FILES@
    ]]></command>
    <inputs>
        <expand macro="fasta" help="Any DNA or RNA sequences."/>
        <conditional name="query">
            <param name="kind" type="select" label="Look for">
                <option value="motifs" selected="true">Motifs</option>
                <option value="kmers">K-mers, exactly</option>
            </param>
            <when value="motifs">
                <expand macro="required_motifs"/>
                <param argument="--p-value" type="float" min="0" max="1" optional="true" label="P-value cut-off for a match" help="Empty means 0.0001, adapted so that short motifs have sites too."/>
            </when>
            <when value="kmers">
                <expand macro="kmers"/>
            </when>
        </conditional>
        <section name="reading" title="Preparing the sequences">
            <expand macro="sequence_options"/>
        </section>
        <expand macro="choose_outputs">
            <option value="counts" selected="true">Sites counted in each sequence</option>
            <expand macro="site_choices"/>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="file" name="counts" file="counts.tsv" format="tsv" label="counts"/>
        <expand macro="site_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="fasta" value="promoters.fa" ftype="fasta" dbkey="hg38"/>
            <conditional name="query">
                <param name="kind" value="motifs"/>
                <param name="motifs" value="motifs.jaspar" ftype="txt"/>
                <param name="p_value" value="0.00002"/>
            </conditional>
            <output name="sites" ftype="bed">
                <assert_contents>
                    <has_line_matching expression="SIM000009\t138\t147\tSIM1\t\d+\t-"/>
                    <has_line_matching expression="SIM000022\t232\t240\tSIM2\t\d+\t\+"/>
                </assert_contents>
            </output>
            <output name="counts" ftype="tsv">
                <assert_contents>
                    <has_n_lines n="601"/>
                    <has_line_matching expression="SIM000009\t1\t0"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**Where are the sites of my motifs?**

Give it any sequences, and motifs such as the MEME XML of **SArKS**.

It finds where motifs or k-mers match in any sequences, and counts the sites in each sequence. Unlike
FIMO at its defaults, it also finds motifs of fewer than 8 bases.

**How to read the outputs**

*Sites* has a line for each match. Its score is 100 times -log10 of the match's p-value. *Counts* has a
row for each sequence and a column for each motif. For example::

    sequence    m1_TGACCTTGA   m2_TGACGTCA
    SIM000009   1              0

**What to do next**

Join the counts to a table of genes, or ask for *Sites on the genome* to see them in a genome browser.

SArKS is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
