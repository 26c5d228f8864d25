<tool id="sarks_cluster_kmers" name="SArKS cluster-kmers" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- group short words into motifs</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">cluster_kmers</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('kmers', $kmers)
#if $fasta
    $link('sequences', $fasta)
#end if
#if $scores
    $link('scores', $scores)
#end if
@LINK_KNOWN@
@SARKS@ cluster-kmers @COMMON@
--kmers kmers/*
#if $fasta
    --fasta sequences/* @SEQUENCE_OPTIONS@
#elif $reading.rna == '--rna'
    --rna
#elif $reading.strand != 'auto'
    --strand '$reading.strand'
#end if
#if $scores
    @SCORE_OPTIONS@
    $keep_shared
#end if
#if $grouping.method == 'clusters'
    --clusters '$grouping.clusters'
#elif $grouping.method == 'edits'
    --max-edits '$grouping.max_edits'
#end if
@KNOWN_OPTIONS@
@GENOME_FILES@
    ]]></command>
    <inputs>
        <expand macro="first_field"/>
        <expand macro="kmers"/>
        <conditional name="grouping">
            <param name="method" type="select" label="Groups">
                <option value="auto" selected="true">Choose their number automatically</option>
                <option value="clusters">Set their number</option>
                <option value="edits">Group by edit distance</option>
            </param>
            <when value="auto"/>
            <when value="clusters">
                <param argument="--clusters" type="integer" min="1" value="5" label="Number of groups"/>
            </when>
            <when value="edits">
                <param argument="--max-edits" type="integer" min="0" max="30" value="2" label="Most edits from a stronger k-mer"/>
            </when>
        </conditional>
        <expand macro="fasta" optional="true" help="With them, the motifs are counted from real sites and their flanks."/>
        <expand macro="scores" optional="true" help="With the sequences and their scores, each independent signal gives one motif."/>
        <expand macro="keep_shared"/>
        <expand macro="reading"/>
        <expand macro="known"/>
        <expand macro="choose_outputs">
            <option value="clusters" selected="true">K-mers aligned to their motifs</option>
            <expand macro="motif_choices"/>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="clusters_output"/>
        <expand macro="motif_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="kmers" value="kmers.txt" ftype="txt"/>
            <conditional name="grouping">
                <param name="method" value="clusters"/>
                <param name="clusters" value="2"/>
            </conditional>
            <output name="clusters" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="6"/>
                    <has_text_matching expression="GACCTTG\tm1_TCAAGGTCA\t\t-\t1\t\.CAAGGTC\.\tyes"/>
                </assert_contents>
            </output>
            <output name="motifs_xml" ftype="memexml">
                <assert_contents>
                    <has_n_elements_with_path path="motifs/motif" n="2"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**Which motifs do my short words (k-mers) make?**

Give it the k-mers of **SArKS**, or a list of your own.

It groups words that are shifts, reverse complements or close variants of one
another, and makes one motif of each group. **SArKS run** does this by itself. Use this tool to group
its k-mers another way, or for k-mers from elsewhere.

**How to read the outputs**

*Aligned k-mers* shows how each k-mer lies in its motif. For example::

    kmer        motif          strand   aligned
    TCAAGGTCA   m1_TCAAGGTCA   +        TCAAGGTCA
    GACCTTG     m1_TCAAGGTCA   -        .CAAGGTC.

The *report*, the *table of motifs*, the *MEME* files and the *sites* are as from SArKS run. Sites need the
sequences, and effects and the share *explained* need the scores: choose the same signed score as there.

**What to do next**

Give the MEME XML to **FIMO** to look for the motifs in other sequences.

SArKS is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
