<macros>
    <xml name="variant_choices">
        <param argument="--select" type="text" optional="true" label="Only these motifs" help="Ids or names with commas between them, such as CTCF,MA0141.">
            <sanitizer invalid_char="">
                <valid initial="string.ascii_letters,string.digits">
                    <add value=","/>
                    <add value="."/>
                    <add value=":"/>
                    <add value="_"/>
                    <add value="-"/>
                    <add value=" "/>
                </valid>
            </sanitizer>
            <validator type="regex" message="Give ids or names with commas between them">^[A-Za-z0-9,.:_ -]*$</validator>
        </param>
        <param argument="--p-value" type="float" min="0" max="1" optional="true" label="Keep only changes with a p-value up to" help="Empty keeps a row for every variant and motif."/>
    </xml>
    <xml name="variant_sections">
        <section name="testing" title="Advanced">
            <expand macro="strand"/>
            <param argument="--pseudocount" type="float" min="0" optional="true" label="Sites to add to each matrix" help="Empty means 0, as in atSNP. With 1, a base that was never seen no longer counts as impossible."/>
            <param argument="--keep-filtered" type="boolean" truevalue="--keep-filtered" falsevalue="" label="Also test variants that failed the filters of the VCF"/>
            <expand macro="text" flag="--sheet" label="Sheet of the workbook" help="Only if several hold data."/>
            <expand macro="seed"/>
        </section>
        <expand macro="choose_outputs">
            <expand macro="report_choices"/>
            <option value="effects" selected="true">Effects</option>
            <option value="skipped" selected="true">Variants that could not be tested</option>
            <expand macro="record_choice"/>
        </expand>
    </xml>
    <token name="@VARIANT_OPTIONS@"><![CDATA[
$testing.keep_filtered
#if $testing.strand != 'auto'
    --strand '$testing.strand'
#end if
#for $flag, $value in [('--select', $select), ('--sheet', $testing.sheet), ('--p-value', $p_value), ('--pseudocount', $testing.pseudocount), ('--seed', $testing.seed)]
    #if str($value).strip() not in ('', 'None')
        $flag='$value'
    #end if
#end for
    ]]></token>
    <xml name="variant_outputs">
        <outputs>
            <expand macro="record_output"/>
            <expand macro="table" name="skipped" file="skipped.tsv" label="skipped variants" columns="variant,reason"/>
            <expand macro="table" name="effects" file="effects.tsv" label="effects" columns="variant,motif,motif_name,score_ref,score_alt,position_ref,strand_ref,position_alt,strand_alt,p_ref,p_alt,p_cond_ref,p_cond_alt,p_diff,p_rank,change,q_diff,q_rank,gene,gene_distance"/>
            <expand macro="report_outputs"/>
        </outputs>
    </xml>
    <xml name="planted_variant">
        <param name="select" value="SIM2"/>
        <param name="p_value" value="0.005"/>
        <output name="effects" ftype="tabular">
            <assert_contents>
                <has_n_lines n="2"/>
                <has_text_matching expression="sim1\tSIM2\t.*\t-3\t\+\t.*\tloss\t"/>
            </assert_contents>
        </output>
        <output name="skipped" ftype="tabular">
            <assert_contents>
                <has_n_lines n="1"/>
            </assert_contents>
        </output>
        <expand macro="has_report"/>
    </xml>
    <token name="@VARIANT_HELP@"><![CDATA[
**Which of my variants break or make a binding site?**

Give it a VCF and its genome, and your motifs or JASPAR's. It tests whether SNPs, insertions and deletions
break or create their sites.

**What to give it**

A VCF and its genome. Or a table with the columns *id, chromosome, position, ref* and *alt*, with positions
counted from 1. Or, without a genome, a table with the columns *id* and *sequence*, as in
``...ACGT[A/G]TTCA...``, with 30 bases on either side.

**How to read the outputs**

The *report* shows the motif over both alleles for the strongest effects. *Effects* has a row for each
variant and motif. For example::

    variant   motif   p_ref     p_alt    p_rank   change   q_rank
    sim1      SIM2    0.00009   0.0025   0.002    loss     0.04

*p_ref* and *p_alt* say how well each allele matches the motif; small means a good match. *p_rank* says how
unusual the change between them is, and *q_rank* corrects that for all the tests. Look for rows where one
allele matches well and *q_rank* is small.

*Skipped variants* names those that could not be tested, such as those that failed a filter, and says why.

**What to do next**

A changed match is a prediction. Check whether the variant lies in open chromatin or a binding peak.

The method is described in doi:10.1093/bioinformatics/btv328.
    ]]></token>
</macros>
