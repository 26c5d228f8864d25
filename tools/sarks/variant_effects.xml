<tool id="sarks_variant_effects" name="SArKS variants" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- which SNPs and indels break or make a binding site?</description>
    <macros>
        <import>macros.xml</import>
        <import>source_macros.xml</import>
        <import>variant_macros.xml</import>
        <token name="@FORM@">variant_effects</token>
        <xml name="placed">
            <expand macro="genome"/>
            <expand macro="annotation" optional="true" help="It names each variant's nearest gene, and gives the strand for RNA motifs."/>
        </xml>
        <xml name="variant_table" tokens="help">
            <param argument="--variants" type="data" format="tabular,tsv,csv,xlsx" label="Variants" help="@HELP@">
                <expand macro="only_tables"/>
            </param>
        </xml>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('variants', $source.variants)
@LINK_SOURCE@
#if $query.kind == 'history'
    $link('motifs', $query.motifs)
#end if
@SARKS@ variants @COMMON@
--variants variants/*
@GIVEN_FILES@
#if $query.kind == 'history'
    --motifs motifs/*
#else
    --taxon '$query.taxon' --release '$query.release'
#end if
@VARIANT_OPTIONS@
    ]]></command>
    <inputs>
        <conditional name="source">
            <param name="kind" type="select" display="radio" label="What do you have?">
                <option value="vcf" selected="true">A VCF</option>
                <option value="positions">A table of positions and alleles</option>
                <option value="flanks">A table of sequences with both alleles</option>
            </param>
            <when value="vcf">
                <param argument="--variants" type="data" format="vcf,vcf_bgzip" label="Variants" help="Their positions must refer to the genome below."/>
                <expand macro="placed"/>
            </when>
            <when value="positions">
                <expand macro="variant_table" help="With the columns id, chromosome, position, ref and alt. Positions count from 1."/>
                <expand macro="placed"/>
            </when>
            <when value="flanks">
                <expand macro="variant_table" help="With the columns id and sequence, as in ...ACGT[A/G]TTCA..., with 30 bases on either side."/>
            </when>
        </conditional>
        <conditional name="query">
            <param name="kind" type="select" display="radio" label="Motifs to test">
                <option value="history" selected="true">My own, such as those that SArKS found</option>
                <option value="jaspar">The known motifs of JASPAR</option>
            </param>
            <when value="history">
                <expand macro="required_motifs"/>
            </when>
            <when value="jaspar">
                <expand macro="jaspar"/>
            </when>
        </conditional>
        <expand macro="variant_choices"/>
        <expand macro="variant_sections"/>
    </inputs>
    <expand macro="variant_outputs"/>
    <tests>
        <test expect_num_outputs="3">
            <conditional name="source">
                <param name="kind" value="vcf"/>
                <param name="variants" value="variants.vcf" ftype="vcf"/>
                <conditional name="genome">
                    <param name="origin" value="history"/>
                    <param name="file" value="promoters.fa" ftype="fasta"/>
                </conditional>
            </conditional>
            <conditional name="query">
                <param name="kind" value="history"/>
                <param name="motifs" value="motifs.jaspar" ftype="txt"/>
            </conditional>
            <expand macro="planted_variant"/>
        </test>
    </tests>
    <help><![CDATA[
@VARIANT_HELP@
    ]]></help>
    <expand macro="citations">
        <citation type="doi">10.1093/bioinformatics/btv328</citation>
    </expand>
</tool>
