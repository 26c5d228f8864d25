<tool id="sarks_variants" name="SArKS variants (earlier form)" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT" hidden="true">
    <description>- which SNPs and indels break or make a binding site?</description>
    <macros>
        <import>macros.xml</import>
        <import>source_macros.xml</import>
        <import>variant_macros.xml</import>
        <token name="@FORM@">variants</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('variants', $variants)
#if $fasta
    $link('genome', $fasta)
#elif $build
    $tell_build($build.fields.dbkey)
#end if
#if $annotation
    $link('annotation', $annotation)
#end if
#if $motifs
    $link('motifs', $motifs)
#end if
@SARKS@ variants @COMMON@
--variants variants/*
#if $fasta
    --fasta genome/*
#elif $build
    --genome '$build.fields.path'
#end if
#if $annotation
    --annotation annotation/*
#end if
#if $motifs
    --motifs motifs/*
#else
    --taxon '$jaspar.taxon' --release '$jaspar.release'
#end if
@VARIANT_OPTIONS@
    ]]></command>
    <inputs>
        <expand macro="first_field"/>
        <param argument="--variants" type="data" format="vcf,vcf_bgzip,tabular,tsv,csv,xlsx" label="Variants" help="A VCF, or a table as described below.">
            <expand macro="only_unmarked"/>
        </param>
        <param argument="--fasta" type="data" format="fasta,fasta.gz,twobit" optional="true" label="Genome from my history" help="For a VCF, choose the build that its positions refer to, here or below. Not needed if a table holds the sequences.">
            <expand macro="only_unmarked"/>
        </param>
        <param name="build" argument="--genome" type="select" optional="true" label="Or a genome from this server">
            <options from_data_table="all_fasta">
                <filter type="sort_by" column="2"/>
            </options>
        </param>
        <expand macro="annotation" optional="true" help="It names each variant's nearest gene, and gives the strand for RNA motifs."/>
        <expand macro="motifs" optional="true" help="As from SArKS run. Leave empty to use JASPAR."/>
        <expand macro="variant_choices"/>
        <section name="jaspar" title="JASPAR">
            <expand macro="jaspar"/>
        </section>
        <expand macro="variant_sections"/>
    </inputs>
    <expand macro="variant_outputs"/>
    <tests>
        <test expect_num_outputs="3">
            <param name="variants" value="variants.vcf" ftype="vcf"/>
            <param name="fasta" value="promoters.fa" ftype="fasta"/>
            <param name="motifs" value="motifs.jaspar" ftype="txt"/>
            <expand macro="planted_variant"/>
        </test>
    </tests>
    <help><![CDATA[
This form is kept for stored workflows. The tool panel has a newer one, which preselects the genome and the motifs.

@VARIANT_HELP@
    ]]></help>
    <expand macro="citations">
        <citation type="doi">10.1093/bioinformatics/btv328</citation>
    </expand>
</tool>
