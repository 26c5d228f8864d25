<tool id="sarks_shards" name="SArKS shards" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- for experts: spread SArKS permute over several jobs</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">shards</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
mkdir shards
#for $number in range(1, int($count) + 1)
    && echo '$number/$count' > 'shards/shard_${'%04d' % $number}'
#end for
    ]]></command>
    <inputs>
        <param name="count" type="integer" min="1" max="1000" value="10" label="Number of shards" help="Each becomes one job. Give each at least a few hundred permutations."/>
    </inputs>
    <outputs>
        <collection name="shards" type="list" label="${tool.name}">
            <discover_datasets pattern="__name__" directory="shards" format="txt"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="count" value="3"/>
            <output_collection name="shards" type="list" count="3">
                <element name="shard_0002">
                    <assert_contents>
                        <has_line line="2/3"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
    </tests>
    <help><![CDATA[
**How do I spread very many shuffles over a cluster?**

Give it the number of jobs.

It makes a collection of tiny datasets, each of which names one part of the permutations, such as ``2/10``.
You need it only for very many permutations of a large data set.

**What to do next**

1. Give the collection to **SArKS permute**, under "Spreading the work over several jobs". Galaxy starts one
   job for each shard, and can run them on different machines.
2. Give the resulting collection of null distributions to **SArKS run**, under "Saving time".

The result is exactly that of one long job. SArKS is described in doi:10.1093/bioinformatics/btz198.
    ]]></help>
    <expand macro="citations"/>
</tool>
