<macros>
    <xml name="genome">
        <conditional name="genome">
            <param name="origin" type="select" label="Genome">
                <option value="history" selected="true">From my history</option>
                <option value="server">From this server</option>
            </param>
            <when value="history">
                <param name="file" argument="--genome" type="data" format="fasta,fasta.gz,twobit" label="Genome file" help="The whole genome, as FASTA or 2bit.">
                    <expand macro="only_unmarked"/>
                </param>
            </when>
            <when value="server">
                <param name="build" type="select" label="Genome on this server">
                    <options from_data_table="all_fasta">
                        <filter type="sort_by" column="2"/>
                    </options>
                </param>
            </when>
        </conditional>
    </xml>
    <xml name="annotation" token_optional="false" token_help="GTF, GFF3 or BED12, for the same build. Best use the one that you counted reads with.">
        <param argument="--annotation" type="data" format="gtf,gff3,gff,gtf.gz,gff3.gz,bed12,bed,tabular" optional="@OPTIONAL@" label="Gene annotation" help="@HELP@">
            <yield/>
        </param>
    </xml>
    <xml name="genes_on_genome">
        <expand macro="genome"/>
        <expand macro="annotation">
            <expand macro="only_types" first="gtf" second="gff3" third="gff">
                <filter type="add_value" value="gtf.gz"/>
                <filter type="add_value" value="gff3.gz"/>
                <filter type="add_value" value="bed12"/>
            </expand>
        </expand>
        <param argument="--region" type="select" label="Part of each gene">
            <option value="promoter" selected="true">Promoter (DNA motifs)</option>
            <option value="utr3">3' UTR (RNA motifs)</option>
            <option value="utr5">5' UTR (RNA motifs)</option>
        </param>
        <section name="flanks" title="Length of the promoters, and operons">
            <param argument="--upstream" type="integer" min="0" max="100000" optional="true" label="Bases upstream" help="Empty means 1,000, or 500 in a small genome such as yeast's, or 300 in a prokaryote."/>
            <param argument="--downstream" type="integer" min="0" max="100000" optional="true" label="Bases downstream" help="Empty means 100, or none in a small genome, or 50 in a prokaryote."/>
            <param argument="--no-operons" type="boolean" truevalue="--no-operons" falsevalue="" checked="false" label="Count every gene of an operon by itself" help="Otherwise each transcription unit of a prokaryote counts once, with its first gene's promoter."/>
        </section>
        <section name="chromatin" title="Open chromatin instead of promoters">
            <param argument="--accessible" type="data" format="bed,encodepeak,interval,tabular,csv" optional="true" label="Peaks of ATAC-seq or DNase-seq" help="All the peaks of your cells. A gene's sequence is then the open regions nearest to its start, up to 5,000 bases. Keep the part of each gene at Promoter, and its length empty."/>
            <param argument="--reach" type="integer" min="1" max="1000000" optional="true" label="Furthest distance from a gene's start" help="In bases. Empty means 50,000."/>
            <expand macro="width"/>
        </section>
    </xml>
    <xml name="gene_list">
        <param argument="--genes" type="data" format="txt,tabular,tsv,csv,xlsx" label="List of genes" help="Ids or symbols, one on each line or with commas between them.">
            <expand macro="only_tables"/>
        </param>
        <param argument="--background-genes" type="data" format="txt,tabular,tsv,csv,xlsx" optional="true" label="Genes to compare them with" help="Such as all that are expressed. Empty means all other genes."/>
    </xml>
    <xml name="width">
        <param argument="--width" type="integer" min="6" max="100000" optional="true" label="Bases around each peak" help="Empty means 200 around a summit, or else the whole peak."/>
    </xml>
    <xml name="peak_genes">
        <expand macro="annotation" optional="true" help="GTF, GFF3 or BED12, for the same build. With it, each target peak is named after its nearest gene."/>
    </xml>
    <xml name="source" token_columns="Its title or number. Leave empty for a DESeq2, edgeR, limma or Seurat table.">
        <conditional name="source">
            <param name="kind" type="select" display="radio" label="What do you have?">
                <option value="table" selected="true">A table of genes with a score each, such as the result of DESeq2</option>
                <yield name="option"/>
                <option value="list">A list of genes</option>
                <option value="peaks">Peaks, such as those of MACS</option>
                <option value="sequences">My own sequences, and a table of their scores</option>
                <option value="listed">My own sequences, and a list of those of interest</option>
                <option value="sets">Two sets of sequences, or one</option>
            </param>
            <when value="table">
                <expand macro="score_table"/>
                <expand macro="text" flag="--score-column" label="Column with the scores" help="@COLUMNS@"/>
                <expand macro="genes_on_genome"/>
            </when>
            <yield name="case"/>
            <when value="list">
                <expand macro="gene_list"/>
                <expand macro="genes_on_genome"/>
            </when>
            <when value="peaks">
                <param argument="--peaks" type="data" format="bed,encodepeak,interval,tabular,csv" label="Peaks" help="BED, narrowPeak, broadPeak, the table or summits of MACS, or the report of DiffBind."/>
                <expand macro="text" flag="--score-column" label="Column with the scores" help="Empty compares the peaks with like windows of the genome. Or use their own scores, such as DiffBind's Fold."/>
                <param argument="--control" type="data" format="bed,encodepeak,interval,tabular,csv" optional="true" label="Or peaks to compare them with" help="Such as the unchanged peaks, or all peaks. Those that overlap yours are left out, and both sets are cut to one width."/>
                <expand macro="genome"/>
                <expand macro="width"/>
                <expand macro="peak_genes"/>
            </when>
            <when value="sequences">
                <expand macro="fasta" help="One promoter or other region for each gene, under the ids of the table."/>
                <expand macro="score_table"/>
                <expand macro="text" flag="--score-column" label="Column with the scores" help="@COLUMNS@"/>
            </when>
            <when value="listed">
                <expand macro="fasta" help="Those of the listed genes, and of the others."/>
                <expand macro="gene_list"/>
            </when>
            <when value="sets">
                <expand macro="fasta" help="Those that should hold the motif."/>
                <param argument="--control" type="data" format="fasta,fasta.gz" optional="true" label="Control sequences" help="They should be of like length and GC content. Empty means shuffles of your sequences."/>
            </when>
        </conditional>
    </xml>
    <xml name="source_or_counts" tokens="help">
        <expand macro="source" columns="@HELP@">
            <token name="option">
                <option value="counts">Counts of reads in each sample, such as those of featureCounts</option>
            </token>
            <token name="case">
                <when value="counts">
                    <conditional name="counts">
                        <param name="layout" type="select" label="The counts are in">
                            <option value="table" selected="true">One table, with a column for each sample</option>
                            <option value="collection">A collection, with a dataset for each sample</option>
                        </param>
                        <when value="table">
                            <param name="file" argument="--counts" type="data" format="tabular,tsv,csv,xlsx,txt" label="Counts" help="Raw counts, with a row for each gene or peak. Give all that were measured. Galaxy preselects the newest table, so check it.">
                                <expand macro="only_tables"/>
                            </param>
                        </when>
                        <when value="collection">
                            <expand macro="count_collection"/>
                        </when>
                    </conditional>
                    <expand macro="sample_sheet"/>
                    <expand macro="design"/>
                    <conditional name="rows">
                        <param name="kind" type="select" label="Reads were counted in">
                            <option value="genes" selected="true">Genes</option>
                            <option value="peaks">Peaks</option>
                            <option value="sequences">Genes or regions whose sequences I have</option>
                        </param>
                        <when value="genes">
                            <expand macro="genes_on_genome"/>
                        </when>
                        <when value="peaks">
                            <param argument="--peaks" type="data" format="bed,encodepeak,interval,tabular,csv" label="Peaks" help="BED or narrowPeak, under the ids of the counts."/>
                            <expand macro="genome"/>
                            <expand macro="width"/>
                            <expand macro="peak_genes"/>
                        </when>
                        <when value="sequences">
                            <expand macro="fasta" help="One promoter or other region for each row, under the ids of the counts."/>
                        </when>
                    </conditional>
                </when>
            </token>
        </expand>
    </xml>
    <xml name="source_reading">
        <section name="reading" title="Preparing the sequences and scores">
            <expand macro="text" flag="--id-column" label="Column with the ids" help="Its title or number. Empty means the one that matches."/>
            <expand macro="sequence_options"/>
            <expand macro="score_options"/>
            <expand macro="text" flag="--sign-column" label="Column with the fold change, for that sign" help="Needed only if the table is not recognised."/>
        </section>
    </xml>

    <token name="@LINK_SOURCE@"><![CDATA[
#set $given = []
#set $place = 'source.rows.' if $source.kind == 'counts' else 'source.'
#for $name in ['fasta', 'scores', 'genes', 'background_genes', 'peaks', 'annotation', 'control']
    #if $getVar($place + $name, None)
        $link('in_' + $name, $getVar($place + $name))
        #silent $given.append($name)
    #end if
#end for
#if $getVar($place + 'chromatin.accessible', None)
    $link('in_accessible', $getVar($place + 'chromatin.accessible'))
    #silent $given.append('accessible')
#end if
#set $origin = str($getVar($place + 'genome.origin', ''))
#if $origin == 'history'
    $link('genome', $getVar($place + 'genome.file'))
#elif $origin == 'server'
    $tell_build($getVar($place + 'genome.build').fields.dbkey)
#end if
    ]]></token>
    <token name="@LINK_COUNTS@"><![CDATA[
#set $design = $source.design if $source.kind == 'counts' else None
#set $sheet = $design and $source.samples
#set $collection = $source.counts.files if $design and $source.counts.layout == 'collection' else None
#if $design
    #if $sheet
        $link('samples', $source.samples)
    #end if
    #if $source.counts.layout == 'table'
        $link('counts', $source.counts.file)
    #end if
#end if
@LINK_SAMPLES@
    ]]></token>
    <token name="@GIVEN_FILES@"><![CDATA[
#for $name in $given
    --${name.replace('_', '-')} in_$name/*
#end for
#if $origin == 'history'
    --genome genome/*
#elif $origin == 'server'
    --genome '$getVar($place + 'genome.build').fields.path'
#end if
    ]]></token>
    <token name="@SOURCE_OPTIONS@"><![CDATA[
@GIVEN_FILES@
#if $source.kind == 'sets' and 'control' not in $given
    --control shuffle
#end if
#for $flag, $name in [('--score-column', 'source.score_column'), ('--region', $place + 'region'), ('--upstream', $place + 'flanks.upstream'), ('--downstream', $place + 'flanks.downstream'), ('--width', $place + 'width'), ('--width', $place + 'chromatin.width'), ('--reach', $place + 'chromatin.reach'), ('--id-column', 'reading.id_column'), ('--sign-column', 'reading.sign_column')]
    #if str($getVar($name, '')).strip() not in ('', 'None')
        $flag='$getVar($name)'
    #end if
#end for
$getVar($place + 'flanks.no_operons', '')
@SEQUENCE_OPTIONS@
@PREPARATION@
    ]]></token>

    <!-- A genome from the history passes its build on by itself. -->
    <xml name="server_build" tokens="kind" token_place="source">
        <when value="@KIND@">
            <conditional name="@PLACE@.genome.origin">
                <when value="server">
                    <action name="dbkey" type="metadata">
                        <option type="from_data_table" name="all_fasta" column="1" offset="0">
                            <filter type="param_value" ref="@PLACE@.genome.build" column="0"/>
                        </option>
                    </action>
                </when>
            </conditional>
        </when>
    </xml>
    <xml name="placed_bed" tokens="name,file,label">
        <data name="@NAME@" format="bed" from_work_dir="results/@FILE@" label="${tool.name} on ${on_string}: @LABEL@">
            <filter>'@NAME@' in results['outputs']</filter>
            <actions>
                <conditional name="source.kind">
                    <expand macro="server_build" kind="table"/>
                    <expand macro="server_build" kind="list"/>
                    <expand macro="server_build" kind="peaks"/>
                    <yield/>
                </conditional>
                <expand macro="mark"/>
            </actions>
        </data>
    </xml>
    <xml name="example_genes">
        <conditional name="genome">
            <param name="origin" value="history"/>
            <param name="file" value="genome.fa" ftype="fasta"/>
        </conditional>
        <param name="annotation" value="genes.gtf" ftype="gtf"/>
    </xml>
</macros>
