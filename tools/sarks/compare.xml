<tool id="sarks_compare" name="SArKS compare" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- which transcription factor or miRNA does each motif resemble?</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">compare</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('motifs', $motifs)
@LINK_KNOWN@
@SARKS@ compare @COMMON@
--motifs motifs/*
--top '$top'
@KNOWN_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="first_field"/>
        <expand macro="required_motifs"/>
        <expand macro="known" expanded="true"/>
        <param argument="--top" type="integer" min="1" value="50" label="Matches to list for each motif"/>
        <expand macro="choose_outputs">
            <expand macro="report_choices"/>
            <option value="matches" selected="true">Known motifs that each resembles</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="matches_output"/>
        <expand macro="report_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="motifs" value="motifs.jaspar" ftype="txt"/>
            <section name="known">
                <param name="release" value="2024"/>
            </section>
            <param name="top" value="3"/>
            <output name="matches" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="7"/>
                    <has_text_matching expression="SIM1\tMA0592\.4\tESRRA\t0\t\+\t9\t"/>
                </assert_contents>
            </output>
            <expand macro="has_report"/>
        </test>
    </tests>
    <help><![CDATA[
**Which known factor does each of my motifs resemble?**

Give it a file of motifs.

It compares motifs with the known motifs of JASPAR, or with a file of your own, by the method of Tomtom.
It takes motifs from SArKS, MEME, STREME and DREME. **SArKS run** already does this for its own motifs.

**How to read the outputs**

The *report* shows each motif's logo above those of its best matches. *Known matches* lists them, best
first, whether or not they are significant. For example::

    motif          target     target_name   orientation   q_value
    m1_TGACCTTGA   MA0141.4   ESRRB         -             0.00016

Trust matches with a *q_value* of 0.05 or less. An orientation of "-" means that the known motif is read
from the other strand. Related factors share a motif, so a match names a family rather than one protein.

**What to do next**

Check which members of that family are expressed in your samples.

The comparison is described in doi:10.1186/gb-2007-8-2-r24.
    ]]></help>
    <expand macro="citations">
        <citation type="doi">10.1186/gb-2007-8-2-r24</citation>
    </expand>
</tool>
