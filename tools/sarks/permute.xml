<tool id="sarks_permute" name="SArKS permute" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- for experts: keep the shuffles, and check the error rate</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">permute</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('sequences', $fasta)
$link('scores', $scores)
@LINK_NULL@
@SARKS@ permute @COMMON@
--write-inputs
--fasta sequences/* @SEQUENCE_OPTIONS@
@SCORE_OPTIONS@
@SEARCH_OPTIONS@
@NULL_OPTION@
#if $stored.shard
    --shard="\$(head -c 40 '$stored.shard')"
#end if
#if str($testing.test_permutations)
    --test-permutations '$testing.test_permutations'
#end if
@PACK_SCORES@
    ]]></command>
    <inputs>
        <expand macro="fasta"/>
        <expand macro="scores"/>
        <expand macro="reading"/>
        <expand macro="search"/>
        <section name="testing" title="Checking the error rate">
            <param argument="--test-permutations" type="integer" min="0" max="1000000" optional="true" label="Further permutations for the false-positive rate" help="Empty means as many as set the thresholds. 0 skips the check."/>
        </section>
        <section name="stored" title="Spreading the work over several jobs">
            <param argument="--shard" type="data" format="txt" optional="true" label="Make only this shard" help="Choose the whole collection from SArKS shards, so that Galaxy starts one job for each."/>
            <param argument="--null" type="data" format="tabular" optional="true" multiple="true" label="Or merge these shards" help="Needed only for their false-positive rate, since SArKS run merges shards too."/>
        </section>
        <expand macro="choose_outputs">
            <option value="null" selected="true">Null distribution (for SArKS run)</option>
            <option value="false_positives" selected="true">False-positive rate</option>
            <expand macro="analysed_choices"/>
            <option value="thresholds">Thresholds</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="thresholds_output"/>
        <expand macro="table" name="false_positives" file="false_positives.tsv" label="false-positive rate" columns="permutations,false_positives,rate,lower,upper"/>
        <expand macro="table" name="null" file="null.tsv" label="null distribution" columns="permutation,half_window,spatial_length,min_gini,half_site,maximum,format_version,shard,permutations,seed,data_checksum,maxima_checksum,settings,shape"/>
        <expand macro="analysed_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <expand macro="example"/>
            <section name="search">
                <param name="permutations" value="100"/>
            </section>
            <section name="testing">
                <param name="test_permutations" value="200"/>
            </section>
            <section name="results">
                <param name="outputs" value="null,false_positives,thresholds"/>
            </section>
            <output name="null" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="1001"/>
                </assert_contents>
            </output>
            <output name="false_positives" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="200\t\d+\t0\.0\d+\t.*"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**How strong does the best motif look by chance, in my data?**

Give it the sequences and the table that you will give to **SArKS run**.

It shuffles the scores among the sequences many times, and notes how strong the best motif looks by
chance. That is the *null distribution*, against which SArKS judges real motifs.

**SArKS run** does this by itself, so most people never need this tool. Use it to keep a large number
of permutations for several runs, or to check the error rate on your own data.

**What to give it**

The same sequences, table and settings that you will give to SArKS run. Choose a signed score, such as
DESeq2's statistic; the help of SArKS run says more.

**How to read the outputs**

The *false-positive rate* is the share of further, fresh shuffles in which something passes the
thresholds, with its 95% interval. It should be near the significance level. For example::

    permutations   false_positives   rate    lower   upper
    500            24                0.048   0.031   0.071

**What to do next**

Give the *null distribution* to SArKS run, under "Saving time". It refuses one that was made
from other inputs or settings. To spread many permutations over a cluster, see **SArKS shards**.

The method is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
