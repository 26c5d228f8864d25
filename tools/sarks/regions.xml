<tool id="sarks_regions" name="SArKS regions" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- get the promoters, UTRs or peak windows for other tools</description>
    <macros>
        <import>macros.xml</import>
        <import>source_macros.xml</import>
        <token name="@FORM@">regions</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
@LINK_SOURCE@
@SARKS@ regions @COMMON@
#if 'analysed' in str($results.outputs)
    --write-inputs
#end if
@SOURCE_OPTIONS@
#if str($seed)
    --seed '$seed'
#end if
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="source"/>
        <expand macro="source_reading"/>
        <expand macro="seed"/>
        <expand macro="choose_outputs">
            <option value="regions_fasta" selected="true">Sequences (FASTA)</option>
            <option value="regions_bed" selected="true">Their places (BED)</option>
            <option value="analysed_sequences">Sequences with their controls (for the other SArKS tools)</option>
            <option value="analysed_scores">Scores of those (for the other SArKS tools)</option>
            <option value="dropped">Ids that were left out, and why</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="dropped_output"/>
        <expand macro="placed_bed" name="regions_bed" file="regions.bed" label="places"/>
        <expand macro="file" name="regions_fasta" file="regions.fa" format="fasta" label="sequences"/>
        <expand macro="analysed_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <conditional name="source">
                <param name="kind" value="list"/>
                <param name="genes" value="gene_list.txt" ftype="txt"/>
                <expand macro="example_genes"/>
                <section name="flanks">
                    <param name="upstream" value="100"/>
                </section>
            </conditional>
            <output name="regions_bed" ftype="bed">
                <assert_contents>
                    <has_n_lines n="80"/>
                    <has_line_matching expression="chrSim\t4880\t4980\tSim9\t0\t\+"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What are the promoters or UTRs of my genes, or the sequences at my peaks?**

Give it what you would give **SArKS**, which does this step by itself. Use this tool when another
program needs the sequences. Each gene gets one region: that of its canonical transcript where the
annotation marks one, and otherwise of the one with the longest coding sequence. For example::

    >Sim9 chrSim:4480-4980(+) Sim9

SArKS is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
