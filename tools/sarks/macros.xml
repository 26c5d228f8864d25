<macros>
    <token name="@TOOL_VERSION@">3.0.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">24.2</token>
    <xml name="environment">
        <edam_topics>
            <edam_topic>topic_0160</edam_topic>
        </edam_topics>
        <requirements>
            <requirement type="package" version="3.12">python</requirement>
            <requirement type="package" version="1.85">biopython</requirement>
            <requirement type="package" version="3.1.6">jinja2</requirement>
            <requirement type="package" version="3.10.3">matplotlib-base</requirement>
            <requirement type="package" version="0.61.2">numba</requirement>
            <requirement type="package" version="2.2.6">numpy</requirement>
            <requirement type="package" version="3.1.5">openpyxl</requirement>
            <requirement type="package" version="2.3.3">pandas</requirement>
            <requirement type="package" version="0.0.20">pydivsufsort</requirement>
            <requirement type="package" version="0.8.1.3">pyfaidx</requirement>
            <requirement type="package" version="4.0.0">pyjaspar</requirement>
            <requirement type="package" version="3.13.0">rapidfuzz</requirement>
            <requirement type="package" version="1.15.2">scipy</requirement>
            <requirement type="package" version="4.67.1">tqdm</requirement>
        </requirements>
        <required_files>
            <include path="sarks_lib/.*|\w+\.xml" type="regex"/>
        </required_files>
        <stdio>
            <regex match="out of memory: |oom[-_]kill|Exceeded job memory" source="stderr" level="fatal_oom"/>
            <exit_code range="137" level="fatal_oom" description="Killed, most likely for lack of memory"/>
            <exit_code range="-9" level="fatal_oom" description="Killed, most likely for lack of memory"/>
            <exit_code range="1:" level="fatal"/>
            <exit_code range=":-1" level="fatal"/>
        </stdio>
        <version_command><![CDATA[echo 'sarks @TOOL_VERSION@']]></version_command>
    </xml>
    <!-- Inputs are linked under their names in the history, so that messages can name them.
         A field has one filter, and that for scores goes by type. So our own results are refused here. -->
    <token name="@START@"><![CDATA[
#import re
#def tell_build($dbkey)
export SARKS_BUILDS="\${SARKS_BUILDS:-} ${re.sub(r'[^A-Za-z0-9_.-]', '_', str($dbkey))}" &&
#end def
#def link($folder, $data)
#if $folder.endswith('scores') and 'sarks' in str($data.metadata.made_by)
    #if not ($getVar('source.score_column', None) or $getVar('score_column', None) or $getVar('reading.score_title', None))
echo 'sarks: error: the table of scores is a result of SArKS, which Galaxy preselects if it is the newest. Choose your own table, or the scores as analysed. If you do mean this one, name its column with the scores.' >&2 && exit 1 &&
    #end if
#end if
#if $folder != 'database' and not $folder.endswith('control')
$tell_build($data.metadata.dbkey)
#end if
mkdir '$folder' && ln -s '$data' '${folder}/${re.sub(r'[^A-Za-z0-9_.-]', '_', str($data.element_identifier))[:80].strip('.') or 'dataset'}' &&
#end def
export MPLCONFIGDIR="\${MPLCONFIGDIR:-\$PWD/matplotlib}" &&
    ]]></token>
    <token name="@SARKS@"><![CDATA[SARKS_FORM='$__tool_directory__/@FORM@.xml' PYTHONPATH='$__tool_directory__' python -m sarks_lib]]></token>
    <token name="@COMMON@"><![CDATA[
#set $files = {'report': 'report.pdf', 'report_html': 'report.html', 'motifs_xml': 'motifs.xml', 'motifs_meme': 'motifs.meme', 'record': 'run.json', 'analysed_scores': 'analysed.tsv', 'analysed_sequences': 'analysed.fa,analysed.tsv', 'regions_fasta': 'regions.fa', 'regions_bed': 'regions.bed'}
#set $wanted = []
#for $name in str($results.outputs).split(',')
    #silent $wanted.append($files.get($name, $name + ('.bed' if $name.endswith(('sites', 'domains')) else '.tsv')))
#end for
--output results --threads "\${GALAXY_SLOTS:-1}" --files '${','.join($wanted)}'
    ]]></token>

    <!-- Galaxy preselects the newest dataset that it can convert, and "txt" takes all text. These
         filters keep FASTA, BED and our own outputs out of the fields that they do not suit. -->
    <xml name="only_tables">
        <options options_filter_attribute="datatype.edam_format">
            <filter type="add_value" value="format_3475"/>
            <filter type="add_value" value="format_3752"/>
            <filter type="add_value" value="format_2330"/>
            <filter type="add_value" value="format_3620"/>
            <filter type="add_value" value="format_2333"/>
        </options>
    </xml>
    <xml name="only_types" tokens="first,second,third">
        <options options_filter_attribute="ext">
            <filter type="add_value" value="@FIRST@"/>
            <filter type="add_value" value="@SECOND@"/>
            <filter type="add_value" value="@THIRD@"/>
            <yield/>
        </options>
    </xml>
    <!-- Our sequences are FASTA like a genome, and our tables are tabular like a list of variants.
         They carry a mark, and those two fields take only datasets without it. -->
    <xml name="mark" token_mark="sarks">
        <action name="made_by" type="metadata" default="@MARK@"/>
    </xml>
    <xml name="only_unmarked">
        <options options_filter_attribute="metadata.made_by">
            <filter type="add_value" value="None"/>
        </options>
    </xml>
    <!-- A filter on a form's first field would hide every dataset. -->
    <xml name="first_field">
        <param name="form" type="hidden" value="sarks"/>
    </xml>

    <xml name="fasta" token_optional="false" token_help="One promoter or other region for each gene, under the ids of the table. If you have a genome instead, use the tool SArKS.">
        <param argument="--fasta" type="data" format="fasta,fasta.gz" optional="@OPTIONAL@" label="Sequences" help="@HELP@"/>
    </xml>
    <xml name="motifs" token_optional="false" token_help="The MEME XML of SArKS, MEME text, or matrices from JASPAR, CIS-BP, TRANSFAC or HOMER.">
        <param argument="--motifs" type="data" format="memexml,txt" optional="@OPTIONAL@" label="Motifs" help="@HELP@">
            <yield/>
        </param>
    </xml>
    <xml name="required_motifs">
        <expand macro="motifs">
            <expand macro="only_types" first="memexml" second="txt" third="xml"/>
        </expand>
    </xml>
    <xml name="kmers">
        <param argument="--kmers" type="data" format="tabular,tsv,csv,txt" label="K-mers" help="The k-mers (short words) of SArKS, any table with a column called kmer, or one word on each line.">
            <expand macro="only_types" first="tabular" second="txt" third="csv"/>
        </param>
    </xml>
    <xml name="text" tokens="flag,label,help">
        <param argument="@FLAG@" type="text" optional="true" label="@LABEL@" help="@HELP@">
            <expand macro="plain_text"/>
        </param>
    </xml>
    <xml name="plain_text">
        <sanitizer invalid_char="">
            <valid initial="string.printable">
                <remove value="'"/>
            </valid>
        </sanitizer>
        <validator type="regex" message="Use plain letters, without an apostrophe. For such a column, give its number">^[ -&amp;(-~]*$</validator>
    </xml>
    <xml name="score_table" token_optional="false" token_help="A row for each gene, such as the result of DESeq2, edgeR or limma, as text or an Excel workbook. Give all measured genes, not only the significant ones.">
        <param argument="--scores" type="data" format="tabular,tsv,csv,xlsx,txt" optional="@OPTIONAL@" label="Table of scores" help="@HELP@">
            <expand macro="only_tables"/>
        </param>
    </xml>
    <xml name="scores" token_optional="false" token_several="false" token_columns="Leave empty for a DESeq2, edgeR, limma or Seurat table: its signed statistic or fold change is used. If no columns are offered, type the title under Preparing the sequences and scores." token_help="A row for each gene, such as the result of DESeq2, edgeR or limma, as text or an Excel workbook. Give all measured genes, not only the significant ones.">
        <expand macro="score_table" optional="@OPTIONAL@" help="@HELP@"/>
        <param argument="--id-column" type="data_column" data_ref="scores" use_header_names="true" optional="true" label="Column with the ids" help="Leave empty to use the column that matches the sequences."/>
        <param argument="--score-column" type="data_column" data_ref="scores" use_header_names="true" optional="true" multiple="@SEVERAL@" label="Column with the scores" help="@COLUMNS@"/>
    </xml>

    <xml name="strand">
        <param argument="--strand" type="select" label="Strands to read">
            <option value="auto" selected="true">Automatic (both for DNA, one for RNA)</option>
            <option value="both">Both</option>
            <option value="forward">Only the strand given</option>
        </param>
    </xml>
    <xml name="sequence_options">
        <expand macro="strand"/>
        <param argument="--rna" type="boolean" truevalue="--rna" falsevalue="" label="The sequences are RNA" help="One strand is read, and motifs are written with U. Sequences with U, and UTRs, count as RNA anyway."/>
        <param argument="--mask-lowercase" type="boolean" truevalue="--mask-lowercase" falsevalue="" label="Ignore lower-case bases" help="Genomes from UCSC mark their repeats in lower case."/>
        <param argument="--repeated-sequences" type="select" label="If an id has several sequences">
            <option value="auto" selected="true">Stop and tell me</option>
            <option value="first">Keep the first</option>
            <option value="longest">Keep the longest</option>
            <option value="drop">Leave the id out</option>
        </param>
    </xml>
    <token name="@SEQUENCE_OPTIONS@"><![CDATA[
#if $reading.strand != 'auto'
    --strand '$reading.strand'
#end if
$reading.rna $reading.mask_lowercase
#if $reading.repeated_sequences != 'auto'
    --repeated-sequences '$reading.repeated_sequences'
#end if
    ]]></token>

    <xml name="score_options">
        <expand macro="text" flag="--group" label="Cluster or contrast to use" help="Only if the table holds several, one below another."/>
        <expand macro="text" flag="--sheet" label="Sheet of the workbook" help="Only if several hold data."/>
        <param argument="--repeated-scores" type="select" label="If an id has several scores">
            <option value="auto" selected="true">Stop and tell me</option>
            <option value="mean">Use their mean</option>
            <option value="extreme">Use the one furthest from zero</option>
            <option value="first">Use the first</option>
            <option value="drop">Leave the id out</option>
        </param>
        <param argument="--infinite" type="select" label="If a score is infinite">
            <option value="auto" selected="true">Stop and tell me</option>
            <option value="clip">Use the most extreme finite score</option>
            <option value="drop">Leave the row out</option>
        </param>
        <param argument="--signed-p" type="boolean" truevalue="--signed-p" falsevalue="" label="Score by signed -log10 p" help="The score column then holds p-values, and the fold change gives the sign."/>
        <param argument="--ranks" type="boolean" truevalue="--ranks" falsevalue="" label="Use the ranks of the scores" help="Helps when a few scores dwarf the rest."/>
        <param argument="--clip" type="float" min="0" optional="true" label="Limit scores to plus or minus this value"/>
        <param argument="--adjust" type="select" label="Adjust the scores for" help="Without adjustment, a trend with GC content makes every GC-rich word significant.">
            <option value="auto" selected="true">Automatic (all of composition; nothing in the published method)</option>
            <option value="gc,cpg,dinucleotides,length">All of composition: GC, CpG, dinucleotides and length</option>
            <option value="gc,cpg,length">GC, CpG and length</option>
            <option value="gc,cpg">GC and CpG</option>
            <option value="gc">GC</option>
            <option value="length">Length</option>
            <option value="none">None of these</option>
        </param>
    </xml>
    <xml name="reading">
        <section name="reading" title="Preparing the sequences and scores">
            <expand macro="sequence_options"/>
            <param name="score_title" type="text" optional="true" label="Title of the column with the scores" help="For a workbook, or a table with semicolons, whose columns Galaxy cannot list.">
                <expand macro="plain_text"/>
            </param>
            <expand macro="score_options"/>
            <param argument="--sign-column" type="data_column" data_ref="scores" use_header_names="true" optional="true" label="Column with the fold change, for that sign" help="Needed only if the table is not recognised."/>
            <param name="adjust_columns" type="data_column" data_ref="scores" use_header_names="true" optional="true" multiple="true" label="Also adjust for these columns" help="Numbers or groups, such as mean expression or chromosome."/>
        </section>
    </xml>
    <token name="@PREPARATION@"><![CDATA[
#for $flag, $value in [('--group', $reading.group), ('--sheet', $reading.sheet), ('--repeated-scores', $reading.repeated_scores), ('--infinite', $reading.infinite), ('--clip', $reading.clip)]
    #if str($value).strip() not in ('', 'None', 'auto')
        $flag='$value'
    #end if
#end for
$reading.signed_p $reading.ranks
#if $getVar('reading.adjust_columns', None)
    #set $automatic = '' if $getVar('search.preset', 'default') == 'paper' else 'gc,cpg,dinucleotides,length'
    --adjust '${ {'auto': $automatic, 'none': ''}.get(str($reading.adjust), $reading.adjust) },${ ('#' + str($reading.adjust_columns)).replace(',', ',#') }'
#elif $reading.adjust != 'auto'
    --adjust '$reading.adjust'
#end if
    ]]></token>
    <!-- With "#", a column's number is never taken for another's title. -->
    <token name="@COLUMN_OPTIONS@"><![CDATA[
#for $flag, $value in [('--id-column', $id_column), ('--score-column', None if $reading.score_title else $score_column), ('--sign-column', $reading.sign_column)]
    #if $value
        $flag '${ ('#' + str($value)).replace(',', ',#') }'
    #end if
#end for
#if $reading.score_title
    --score-column='$reading.score_title'
#end if
@PREPARATION@
    ]]></token>
    <token name="@SCORE_OPTIONS@">--scores scores/* @COLUMN_OPTIONS@</token>

    <xml name="numbers" tokens="flag,label,help">
        <param argument="@FLAG@" type="text" optional="true" label="@LABEL@" help="@HELP@">
            <sanitizer invalid_char="">
                <valid initial="string.digits">
                    <add value=","/>
                    <add value="."/>
                    <add value=" "/>
                </valid>
            </sanitizer>
            <validator type="regex" message="Give numbers with commas between them">^ *([0-9.]+( *, *[0-9.]+)*)? *$</validator>
        </param>
    </xml>
    <xml name="seed">
        <param argument="--seed" type="integer" min="0" optional="true" label="Random seed" help="Empty means 123. The same seed gives the same results."/>
    </xml>
    <xml name="keep_shared">
        <param argument="--keep-shared" type="boolean" truevalue="--keep-shared" falsevalue="" label="The sequences are a designed library" help="Sequence that several records share normally counts once. Choose this if the shared bases are the experiment, as in saturation mutagenesis."/>
    </xml>
    <xml name="test_options">
        <param argument="--direction" type="select" label="Motifs that go with">
            <option value="auto" selected="true">Automatic (high or low scores; high for lists, peaks and the published method)</option>
            <option value="both">High or low scores</option>
            <option value="high">High scores</option>
            <option value="low">Low scores</option>
        </param>
        <param argument="--alpha" type="float" min="0" max="1" optional="true" label="Significance level" help="The chance of reporting any motif when there is none. Empty means 0.05."/>
        <param argument="--permutations" type="integer" min="3" max="1000000" optional="true" label="Shuffles of the scores" help="The smallest possible p-value is one over this. Empty means 500, or 100 in the published method."/>
    </xml>
    <xml name="search">
        <section name="search" title="What to search for">
            <param argument="--preset" type="select" label="Method">
                <option value="default" selected="true">Recommended</option>
                <option value="paper">As published in 2019 (one strand, high scores, with domains)</option>
            </param>
            <expand macro="test_options"/>
            <param argument="--gapped" type="boolean" truevalue="--gapped" falsevalue="" label="Also search for motifs with a gap" help="Gaps of up to six bases are searched anyway. This tries longer ones, and takes a few times longer."/>
            <expand macro="keep_shared"/>
            <expand macro="numbers" flag="--spatial-length" label="Lengths of motif-rich stretches" help="To find stretches rich in motifs as well, give their lengths in bases after a 0, such as 0,10,100."/>
        </section>
        <section name="advanced" title="Advanced">
            <expand macro="numbers" flag="--half-window" label="Half-windows" help="Such as 250,500. Empty chooses them from the size of the data."/>
            <expand macro="numbers" flag="--min-gini" label="Repeat filter" help="1 + gamma, or under 1 the least Gini impurity. Empty means 2.5, or 1.1 in the published method."/>
            <param argument="-z" type="float" min="0" optional="true" label="Threshold in standard deviations above the null" help="The published rule, where it is 4. Use it instead of a significance level."/>
            <param argument="--k-min" type="integer" min="1" max="30" optional="true" label="Shortest k-mer" help="Empty means 4, or 1 in the published method."/>
            <param argument="--k-max" type="integer" min="1" max="30" optional="true" label="Longest k-mer" help="Empty means 12. Motifs can be longer."/>
            <param argument="--max-gap" type="integer" min="1" max="30" optional="true" label="Longest gap" help="Empty means 12."/>
            <param argument="--exact-only" type="boolean" truevalue="--exact-only" falsevalue="" label="Search for exact words only" help="Leaves out words with mismatches or in two parts. It is faster, but misses wide motifs."/>
            <expand macro="seed"/>
        </section>
    </xml>
    <token name="@SEARCH_OPTIONS@"><![CDATA[
--preset '$search.preset'
$search.gapped
$advanced.exact_only
$search.keep_shared
#if $search.direction != 'auto'
    --direction '$search.direction'
#end if
#for $flag, $value in [('--alpha', $search.alpha), ('--permutations', $search.permutations), ('--spatial-length', $search.spatial_length), ('--half-window', $advanced.half_window), ('--min-gini', $advanced.min_gini), ('-z', $advanced.z), ('--k-min', $advanced.k_min), ('--k-max', $advanced.k_max), ('--max-gap', $advanced.max_gap), ('--seed', $advanced.seed)]
    #if str($value).strip() not in ('', 'None')
        $flag '$value'
    #end if
#end for
    ]]></token>

    <token name="@LINK_NULL@"><![CDATA[
#if $stored.null
    #for $number, $shard in enumerate($stored.null, 1)
        $link('null_%d' % $number, $shard)
    #end for
#end if
    ]]></token>
    <token name="@NULL_OPTION@"><![CDATA[
#if $stored.null
    --null null_*/*
#end if
    ]]></token>

    <xml name="jaspar">
        <param argument="--taxon" type="select" label="Kind of organism" help="It chooses the known motifs in JASPAR. If the genome build, headers and ids do not tell, vertebrates are assumed, and the report says so.">
            <option value="auto" selected="true">Tell it from my data</option>
            <option value="vertebrates">Vertebrates</option>
            <option value="plants">Plants</option>
            <option value="insects">Insects</option>
            <option value="nematodes">Nematodes</option>
            <option value="fungi">Fungi</option>
            <option value="urochordates">Urochordates</option>
            <option value="all">All</option>
            <option value="bacteria">Bacteria (JASPAR has none)</option>
            <option value="archaea">Archaea (JASPAR has none)</option>
            <option value="protists">Protists (JASPAR has none)</option>
            <option value="none">None: take no motifs from JASPAR</option>
        </param>
        <param argument="--release" type="select" label="Release of JASPAR">
            <option value="2026" selected="true">2026</option>
            <option value="2024">2024</option>
            <option value="2022">2022</option>
            <option value="2020">2020</option>
            <option value="2018">2018</option>
            <option value="2016">2016</option>
            <option value="2014">2014</option>
        </param>
    </xml>
    <xml name="known" token_expanded="false" token_title="Known motifs to compare with">
        <section name="known" title="@TITLE@" expanded="@EXPANDED@">
            <expand macro="jaspar"/>
            <param argument="--database" type="data" format="memexml,txt,fasta" optional="true" label="Or a file of known motifs" help="Instead of JASPAR: MEME, JASPAR, CIS-BP, TRANSFAC or HOMER matrices. For RNA also miRBase's mature miRNAs, or TargetScan's families."/>
            <expand macro="text" flag="--species" label="Species of the miRNAs" help="A prefix such as hsa, mmu or dre. Empty keeps all."/>
            <param argument="--dna-factors" type="boolean" truevalue="--dna-factors" falsevalue="" label="Compare RNA motifs with JASPAR's DNA factors too"/>
        </section>
    </xml>
    <token name="@LINK_KNOWN@"><![CDATA[
#if $known.database
    $link('database', $known.database)
#end if
    ]]></token>
    <token name="@KNOWN_OPTIONS@"><![CDATA[
#if $known.database
    --database database/*
    #if $known.species
        --species='$known.species'
    #end if
#else
    --taxon '$known.taxon' --release '$known.release' $known.dna_factors
#end if
    ]]></token>
    <xml name="report_choices">
        <option value="report" selected="true">Report (PDF)</option>
        <option value="report_html">Report (HTML, to download)</option>
    </xml>
    <xml name="report_outputs">
        <expand macro="file" name="report_html" file="report.html" format="html" label="report as HTML"/>
        <expand macro="file" name="report" file="report.pdf" format="pdf" label="report"/>
    </xml>
    <xml name="matches_output">
        <expand macro="table" name="matches" file="matches.tsv" label="known matches" columns="motif,target,target_name,offset,orientation,overlap,p_value,e_value,q_value"/>
    </xml>
    <xml name="has_report">
        <output name="report" ftype="pdf">
            <assert_contents>
                <has_size min="10000"/>
            </assert_contents>
        </output>
    </xml>

    <xml name="choose_outputs">
        <section name="results" title="Outputs">
            <param name="outputs" type="select" multiple="true" optional="false" label="Datasets to create">
                <yield/>
            </param>
        </section>
    </xml>
    <xml name="file" tokens="name,file,format,label" token_by="sarks">
        <data name="@NAME@" format="@FORMAT@" from_work_dir="results/@FILE@" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>'@NAME@' in results['outputs']</filter>
            <actions>
                <expand macro="mark" mark="@BY@"/>
            </actions>
        </data>
    </xml>
    <xml name="table" tokens="name,file,label,columns">
        <data name="@NAME@" format="tabular" from_work_dir="results/@FILE@" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>'@NAME@' in results['outputs']</filter>
            <actions>
                <action name="column_names" type="metadata" default="@COLUMNS@"/>
                <expand macro="mark"/>
            </actions>
        </data>
    </xml>
    <!-- Positions on the sequences are on no genome build. -->
    <xml name="bed" tokens="name,label" token_needs="fasta">
        <data name="@NAME@" format="bed" from_work_dir="results/@NAME@.bed" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>'@NAME@' in results['outputs'] and @NEEDS@</filter>
            <actions>
                <action name="dbkey" type="metadata" default="?"/>
                <expand macro="mark"/>
            </actions>
        </data>
    </xml>
    <xml name="genome_bed" tokens="name,label">
        <data name="@NAME@" format="bed" from_work_dir="results/@NAME@.bed" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>'@NAME@' in results['outputs'] and fasta</filter>
            <actions>
                <action name="dbkey" type="metadata">
                    <option type="from_param" name="fasta" param_attribute="dbkey"/>
                </action>
                <expand macro="mark"/>
            </actions>
        </data>
    </xml>
    <xml name="site_choices">
        <option value="sites" selected="true">Sites on the sequences (BED)</option>
        <option value="genome_sites">Sites on the genome (BED; needs coordinates in the FASTA headers)</option>
    </xml>
    <xml name="site_outputs">
        <expand macro="bed" name="sites" label="sites"/>
        <expand macro="genome_bed" name="genome_sites" label="sites on the genome"/>
    </xml>
    <xml name="motif_choices">
        <expand macro="report_choices"/>
        <option value="motifs" selected="true">Table of motifs</option>
        <option value="motifs_xml" selected="true">Motifs as MEME XML (for FIMO in Galaxy)</option>
        <option value="motifs_meme">Motifs as MEME text (for the MEME Suite's and JASPAR's web sites)</option>
        <expand macro="site_choices"/>
        <option value="matches">Known motifs that each resembles</option>
    </xml>
    <xml name="motif_files">
        <expand macro="file" name="motifs_meme" file="motifs.meme" format="txt" label="MEME text"/>
        <expand macro="file" name="motifs_xml" file="motifs.xml" format="memexml" label="MEME XML"/>
        <expand macro="table" name="motifs" file="motifs.tsv" label="motifs" columns="motif,consensus,direction,p_value,sequences,effect,best_match,sites,z,p_tail,repeat,group,joint_z,joint_effect,explained,p_replicates,column,strand_p_value,sense_effect,antisense_effect,window_start,window_end,window_p_value,members"/>
    </xml>
    <xml name="enrichment_output">
        <expand macro="table" name="enrichment" file="enrichment.tsv" label="known motifs" columns="motif,name,column,direction,z,effect,p_value,q_value,group,representative,family,gene_score,joint_z,p_replicates"/>
    </xml>
    <xml name="known_targets_choice">
        <option value="known_targets">Likeliest target genes of each group of known motifs</option>
    </xml>
    <xml name="targets_output" tokens="name,label">
        <expand macro="table" name="@NAME@" file="@NAME@.tsv" label="@LABEL@" columns="motif,sequence,symbol,score,sites,operon,locus,gene,gene_distance,site_score"/>
    </xml>
    <xml name="pairs_output">
        <expand macro="table" name="pairs" file="pairs.tsv" label="pairs" columns="motif_a,motif_b,both,expected,together_p_value,together_q_value,interaction,interaction_p_value,interaction_q_value,spacing,orientation,spacing_p_value,spacing_from,spacing_to"/>
    </xml>
    <xml name="dropped_output">
        <expand macro="table" name="dropped" file="dropped.tsv" label="left out" columns="id,reason"/>
    </xml>
    <xml name="analysed_choices">
        <option value="analysed_sequences" selected="true">Sequences as analysed (for the other SArKS tools)</option>
        <option value="analysed_scores" selected="true">Scores as analysed (for the other SArKS tools)</option>
    </xml>
    <xml name="run_choices">
        <option value="enrichment" selected="true">Known motifs that go with the scores</option>
        <option value="kmers" selected="true">Significant k-mers (for SArKS cluster-kmers)</option>
        <expand macro="analysed_choices"/>
        <expand macro="activity_choice"/>
        <option value="contrasts">Each motif in each contrast</option>
        <option value="targets">Likeliest target genes of each new motif</option>
        <expand macro="known_targets_choice"/>
        <option value="pairs">Pairs of motifs, and their spacing</option>
        <option value="partners">Partners that change a motif's effect</option>
        <option value="dropped">Ids that were left out, and why</option>
    </xml>
    <xml name="run_outputs" tokens="counted">
        <expand macro="dropped_output"/>
        <expand macro="table" name="partners" file="partners.tsv" label="partners" columns="motif,partner,best_match,z,p_value"/>
        <expand macro="pairs_output"/>
        <expand macro="targets_output" name="known_targets" label="targets of known motifs"/>
        <expand macro="targets_output" name="targets" label="targets"/>
        <expand macro="table" name="contrasts" file="contrasts.tsv" label="contrasts" columns="motif,column,z,effect"/>
        <expand macro="activity_output" counted="@COUNTED@"/>
        <expand macro="enrichment_output"/>
    </xml>
    <!-- These come last among the tables, so that the next tool preselects them. -->
    <xml name="analysed_outputs">
        <expand macro="file" name="analysed_scores" file="analysed.tsv" format="tsv" label="scores as analysed" by="analysis"/>
        <expand macro="file" name="analysed_sequences" file="analysed.fa" format="fasta" label="sequences as analysed"/>
    </xml>
    <xml name="next_inputs">
        <expand macro="table" name="kmers" file="kmers.tsv" label="k-mers" columns="kmer,motif,direction,z,p_value,p_tail,wide"/>
        <expand macro="analysed_outputs"/>
    </xml>
    <xml name="motif_outputs">
        <expand macro="matches_output"/>
        <expand macro="site_outputs"/>
        <expand macro="motif_files"/>
        <yield/>
        <expand macro="report_outputs"/>
    </xml>
    <xml name="clusters_output">
        <expand macro="table" name="clusters" file="clusters.tsv" label="aligned k-mers" columns="kmer,motif,direction,strand,offset,aligned,close"/>
    </xml>
    <xml name="thresholds_output">
        <expand macro="table" name="thresholds" file="thresholds.tsv" label="thresholds" columns="half_window,spatial_length,min_gini,half_site,threshold,scale,null_mean,null_sd,observed,p_value,shape,format_version"/>
    </xml>
    <xml name="no_enrich">
        <param argument="--no-enrich" type="boolean" truevalue="--no-enrich" falsevalue="" label="Do not test the known motifs themselves"/>
    </xml>
    <xml name="record_choice">
        <option value="record">Record of the run: parameters, and what was matched and dropped (JSON)</option>
    </xml>
    <xml name="record_output">
        <expand macro="file" name="record" file="run.json" format="json" label="record"/>
    </xml>
    <!-- Galaxy preselects nothing in an optional field. So the sequences as analysed keep their scores
         as an extra file, for SArKS refine. -->
    <token name="@PACK_SCORES@"><![CDATA[
#if 'analysed_sequences' in str($results.outputs)
    && mkdir -p '$analysed_sequences.extra_files_path'
    && cp results/analysed.tsv '$analysed_sequences.extra_files_path'
#end if
    ]]></token>
    <token name="@GENOME_FILES@"><![CDATA[&& touch results/genome_sites.bed results/genome_domains.bed]]></token>

    <xml name="example">
        <param name="fasta" value="promoters.fa" ftype="fasta" dbkey="hg38"/>
        <param name="scores" value="deseq2_galaxy.tabular" ftype="tabular"/>
    </xml>
    <!-- For the tests that are about the inputs. The planted motifs are exact words. -->
    <xml name="quick">
        <section name="known">
            <param name="taxon" value="none"/>
        </section>
        <section name="search">
            <param name="permutations" value="40"/>
        </section>
        <section name="advanced">
            <param name="exact_only" value="true"/>
        </section>
    </xml>
    <xml name="planted_sites">
        <output name="sites" ftype="bed">
            <assert_contents>
                <has_line_matching expression="SIM000009\t138\t147\tm1_(TGACCTTGA|TCAAGGTCA)\t\d+\t[+-]"/>
                <has_line_matching expression="SIM000022\t232\t240\tm2_TGACGTCA\t\d+\t\+"/>
                <has_n_lines n="160" delta="4"/>
            </assert_contents>
            <metadata name="dbkey" value="?"/>
        </output>
    </xml>
    <xml name="planted_contrasts">
        <output name="motifs" ftype="tabular">
            <assert_contents>
                <has_n_lines n="3"/>
                <has_line_matching expression="m\d_(TGACCTTGA|TCAAGGTCA)\t\w+\thigh\t.*\tNA\tearly\t.*"/>
                <has_line_matching expression="m\d_TGACGTCA\t\w+\tlow\t.*\tNA\tlate\t.*"/>
            </assert_contents>
        </output>
        <output name="contrasts" ftype="tabular">
            <assert_contents>
                <yield/>
                <has_line_matching expression="m\d_TGACGTCA\tearly\t-?[0-2]\.\d+\t\S+"/>
                <has_line_matching expression="m\d_TGACGTCA\tlate\t-([6-9]|\d\d)\.\d+\t-\S+"/>
            </assert_contents>
        </output>
    </xml>
    <xml name="citations">
        <citations>
            <citation type="doi">10.1093/bioinformatics/btz198</citation>
            <yield/>
        </citations>
    </xml>
</macros>
