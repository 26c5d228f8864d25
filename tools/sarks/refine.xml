<tool id="sarks_refine" name="SArKS refine" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>- sharpen motifs, and learn their weaker binding sites</description>
    <macros>
        <import>macros.xml</import>
        <token name="@FORM@">refine</token>
    </macros>
    <expand macro="environment"/>
    <command><![CDATA[
@START@
$link('sequences', $fasta)
set -- &&
#if $scores
    $link('scores', $scores)
#elif not $control
    if [ -e '$fasta.extra_files_path/analysed.tsv' ]; then
        mkdir scores && ln -s '$fasta.extra_files_path/analysed.tsv' scores/scores_as_analysed &&
        set -- @SCORE_OPTIONS@;
    fi &&
#end if
#if $control
    $link('control', $control)
#end if
#if $seeds.motifs
    $link('motifs', $seeds.motifs)
#end if
@LINK_KNOWN@
@SARKS@ refine @COMMON@
--fasta sequences/* @SEQUENCE_OPTIONS@
#if $scores
    @SCORE_OPTIONS@
#end if
"\$@"
#if $control
    --control control/*
#end if
#if $seeds.motifs
    --motifs motifs/*
#end if
#for $flag, $value in [('--words', $seeds.words), ('--objective', $learning.objective), ('--classes', $learning.classes), ('--inserts', $learning.inserts), ('--held-out', $learning.held_out), ('--alpha', $learning.alpha), ('--min-ratio', $learning.min_ratio), ('--seed', $learning.seed)]
    #if str($value).strip() not in ('', 'None')
        $flag '$value'
    #end if
#end for
@KNOWN_OPTIONS@
@GENOME_FILES@
    ]]></command>
    <inputs>
        <expand macro="fasta" help="With scores, all sequences. Otherwise those that should hold the motif."/>
        <expand macro="scores" optional="true" help="Leave empty after SArKS: its sequences as analysed bring their scores along. Other sequences, with neither scores nor a control, are set against their shuffles."/>
        <param argument="--control" type="data" format="fasta,fasta.gz" optional="true" label="Or control sequences" help="They should match your sequences in length and GC content."/>
        <section name="seeds" title="Motifs to start from" expanded="true">
            <expand macro="motifs" optional="true" help="As from SArKS run. Leave this and the words empty to let SArKS find some."/>
            <param argument="--words" type="text" optional="true" label="Or words" help="IUPAC letters, with commas between the words, such as TGACCTTG,TGASTCA.">
                <sanitizer invalid_char="">
                    <valid initial="string.ascii_letters">
                        <add value=","/>
                        <add value=" "/>
                    </valid>
                </sanitizer>
                <validator type="regex" message="Give IUPAC words with commas between them">^[ACGTURYSWKMBDHVNacgturyswkmbdhvn, ]*$</validator>
            </param>
        </section>
        <expand macro="reading"/>
        <expand macro="known"/>
        <section name="learning" title="Learning">
            <param argument="--objective" type="select" label="What to maximise">
                <option value="mico" selected="true">Mutual information of class and motif (MICO)</option>
                <option value="mcc">Matthews correlation (MCC)</option>
                <option value="dfreq">Difference of frequencies (DFREQ)</option>
                <option value="dlogl">Difference of log-likelihoods (DLOGL)</option>
                <option value="mmie">Probability of the right class (MMIE)</option>
                <option value="likelihood">Likelihood of the signal alone</option>
            </param>
            <param argument="--classes" type="integer" min="2" max="20" value="5" label="Classes to grade the scores into"/>
            <expand macro="numbers" flag="--inserts" label="Positions that extra bases may follow" help="For half-sites at a varying distance. Counted from 1 in the starting motif; at most three."/>
            <param argument="--held-out" type="float" min="0" max="0.5" value="0.2" label="Share of the sequences to keep out of training"/>
            <param argument="--alpha" type="float" min="0" max="1" value="0.05" label="Significance level"/>
            <param argument="--min-ratio" type="float" min="0" value="5" label="Redundancy filter" help="Lower values keep more motifs that occur together."/>
            <expand macro="seed"/>
        </section>
        <expand macro="choose_outputs">
            <expand macro="motif_choices"/>
            <option value="occurrence">Occurrence in each class, with held-out statistics</option>
            <option value="candidates">What became of each starting motif</option>
            <option value="pairs">Pairs of motifs</option>
            <expand macro="record_choice"/>
        </expand>
    </inputs>
    <outputs>
        <expand macro="record_output"/>
        <expand macro="pairs_output"/>
        <expand macro="table" name="candidates" file="candidates.tsv" label="candidates" columns="seed,consensus,motif,verdict,mico,p_value,held_out_mico,held_out_mcc,held_out_dfreq,held_out_p_value,inserts"/>
        <expand macro="table" name="occurrence" file="occurrence.tsv" label="occurrence" columns="motif,class,sequences,with_site,expected_share,held_out_sequences,held_out_with_site,held_out_expected_share,held_out_mico,held_out_mcc,held_out_dfreq,held_out_p_value"/>
        <expand macro="motif_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <expand macro="example"/>
            <section name="seeds">
                <param name="words" value="TGACCTTG, GACGTC"/>
            </section>
            <section name="results">
                <param name="outputs" value="report,motifs,sites,occurrence,candidates,pairs"/>
            </section>
            <output name="motifs" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="3"/>
                    <has_text_matching expression="TGACCTTG\w*\thigh\t"/>
                    <has_text_matching expression="TGACGTCA\w*\tlow\t"/>
                </assert_contents>
            </output>
            <output name="sites" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="SIM000009\t13[5-8]\t1(4[7-9]|50)\tm1_"/>
                </assert_contents>
            </output>
            <expand macro="has_report"/>
        </test>
    </tests>
    <help><![CDATA[
**What are the weaker sites of my motif?**

Give it sequences, and their scores or a control. After **SArKS**, just press Run: its *sequences as
analysed* bring their scores along. To refine the very motifs that it found, choose its *MEME XML* to start from.

A motif made from exact words misses a factor's weaker sites. This tool learns them from the contrast
between your sequences: high against low scores, signal against control, or signal against a shuffle of
itself. It suits strong signals, such as ChIP or CLIP peaks. As the score, choose a signed statistic.

**How to read the outputs**

The *report* shows each motif before and after, and how often it occurs in each class. For example::

    class         expected_share   held_out_expected_share
    0% to 20%     0.01             0.01
    80% to 100%   0.62             0.58

A fifth of the sequences is held out of training. Its figures are honest; the others are optimistic.

The p-value allows for every possible motif of that width, so it is much stricter than that of SArKS run.
A motif that SArKS run finds may therefore be "not significant" here; it is then too weak to refine. A
"redundant" motif adds nothing to one that was accepted before it. With scores, *explained* is the share of
their variance that is lost without the motif.

**What to do next**

**SArKS scan** and **SArKS variants** preselect the MEME XML.

The method is described in doi:10.1093/nar/gku1083.
    ]]></help>
    <expand macro="citations">
        <citation type="doi">10.1093/nar/gku1083</citation>
    </expand>
</tool>
