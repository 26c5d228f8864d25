<tool id="sarks_enrich" name="SArKS enrich" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- motif enrichment: which transcription factors or miRNAs explain my scores?</description>
    <macros>
        <import>macros.xml</import>
        <import>source_macros.xml</import>
        <import>count_macros.xml</import>
        <token name="@FORM@">enrich</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
@LINK_SOURCE@
@LINK_COUNTS@
@LINK_KNOWN@
@SARKS@ enrich @COMMON@
--write-inputs
@SOURCE_OPTIONS@
@COUNT_OPTIONS@
@KNOWN_OPTIONS@
$search.keep_shared
#for $flag, $value in [('--direction', $search.direction), ('--alpha', $search.alpha), ('--permutations', $search.permutations), ('--seed', $search.seed)]
    #if str($value) not in ('', 'None', 'auto')
        $flag '$value'
    #end if
#end for
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="source_or_counts" help="Titles or numbers with commas between them, a pattern such as logFC*, or all. Empty takes the score of a known table, or else every column of fold changes."/>
        <expand macro="known" expanded="true"/>
        <expand macro="source_reading"/>
        <section name="search" title="What to test">
            <expand macro="test_options"/>
            <expand macro="keep_shared"/>
            <expand macro="seed"/>
        </section>
        <expand macro="choose_outputs">
            <expand macro="report_choices"/>
            <option value="enrichment" selected="true">Known motifs that go with the scores</option>
            <expand macro="activity_choice"/>
            <expand macro="analysed_choices"/>
            <expand macro="known_targets_choice"/>
            <option value="dropped">Ids that were left out, and why</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="dropped_output"/>
        <expand macro="activity_output" counted="source['kind'] == 'counts'"/>
        <expand macro="targets_output" name="known_targets" label="targets of known motifs"/>
        <expand macro="enrichment_output"/>
        <expand macro="analysed_outputs"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <conditional name="source">
                <param name="kind" value="list"/>
                <param name="genes" value="gene_list.txt" ftype="txt"/>
                <expand macro="example_genes"/>
            </conditional>
            <output name="enrichment" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tESRRA\tscore\thigh\t\S+\t\S+\t0\.00\d+\t\S+\t1\t"/>
                </assert_contents>
            </output>
            <expand macro="has_report"/>
        </test>
        <test expect_num_outputs="5">
            <conditional name="source">
                <param name="kind" value="counts"/>
                <conditional name="counts">
                    <param name="layout" value="table"/>
                    <param name="file" value="counts.tsv" ftype="tabular"/>
                </conditional>
                <param name="samples" value="samples.tsv" ftype="tabular"/>
                <section name="design">
                    <param name="contrast" value="treated,control"/>
                    <param name="condition" value="condition"/>
                    <param name="block" value="batch"/>
                </section>
                <conditional name="rows">
                    <param name="kind" value="sequences"/>
                    <param name="fasta" value="promoters.fa" ftype="fasta"/>
                </conditional>
            </conditional>
            <output name="enrichment" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="\S+\tESRRA\ttreated vs control\thigh\t.*\t0\.0[0-4]\d*"/>
                </assert_contents>
            </output>
            <output name="activity" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ttreated_3\ttreated\t"/>
                </assert_contents>
            </output>
            <expand macro="has_report"/>
        </test>
        <test expect_num_outputs="2">
            <conditional name="source">
                <param name="kind" value="counts"/>
                <conditional name="counts">
                    <param name="layout" value="collection"/>
                    <expand macro="example_collection"/>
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
            <section name="results">
                <param name="outputs" value="enrichment,activity"/>
            </section>
            <output name="enrichment" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="\S+\tESRRA\ttreated vs control\thigh\t.*\t0\.0[0-4]\d*"/>
                </assert_contents>
            </output>
            <output name="activity" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ttreated_3\ttreated\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <conditional name="source">
                <param name="kind" value="peaks"/>
                <param name="peaks" value="peaks.narrowPeak" ftype="bed"/>
                <expand macro="example_genes"/>
            </conditional>
            <section name="results">
                <param name="outputs" value="known_targets"/>
            </section>
            <output name="known_targets" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\tchrSim:\d+-\d+\tSim\w+\t\d+\t"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**Which known factors explain my scores?**

Give it what you would give **SArKS**. It tests every motif of JASPAR, or of your own file, and so needs
less signal than a search for new motifs. The table may have many score columns, such as a time course,
or the markers of all clusters: the report then has a heat map, and one error rate covers them all.

For RNA, give a file of RNA motifs or of miRNAs under "Known motifs to compare with".

**How to read the outputs**

The *report* has a row for each group of like motifs. The table has one for each motif and column::

    name    column   direction   z      p_value   group   representative   joint_z
    ESRRA   stat     high        12.1   0.002     1       yes              12.1

The p-value needs no further correction. Related factors share a motif, so read a group as a family.
*joint_z* is what a motif adds to composition and to the stronger motifs. One with a large *z* and a small
*joint_z* only echoes another, and is no group of its own.
*gene_score* is the score of the factor's own gene, which often tells which member is at work.
The report names the likeliest target genes of each group; the whole lists are among the optional outputs.
It also says how much of the scores composition explains, and which way.

@COUNTS_HELP@

**What to do next**

**SArKS evaluate** tells how well motifs predict unseen genes. It preselects this tool's outputs.

SArKS is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
