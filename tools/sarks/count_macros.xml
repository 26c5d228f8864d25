<macros>
    <xml name="count_collection">
        <param name="files" argument="--counts" type="data_collection" collection_type="list" format="tabular,tsv,csv,txt" label="Counts" help="A dataset for each sample, from featureCounts, HTSeq, STAR or Salmon. The elements' names are those of the samples."/>
    </xml>
    <!-- A required field would preselect the same table as the counts. The job asks for a missing sheet. -->
    <xml name="sample_sheet">
        <param argument="--samples" type="data" format="tabular,tsv,csv,xlsx,txt" optional="true" label="Sample sheet" help="Counts need one, so choose it here. It has a row for each sample, with its name and its condition.">
            <expand macro="only_tables"/>
        </param>
    </xml>
    <xml name="design">
        <section name="design" title="What to compare">
            <expand macro="text" flag="--contrast" label="Conditions to compare" help="Such as treated,control for the first less the second. Empty compares each condition with the others."/>
            <expand macro="text" flag="--condition" label="Column with the conditions" help="Its title in the sample sheet. Needed only if there is a choice."/>
            <expand macro="text" flag="--block" label="Columns with the batch, donor or pair" help="Their titles in the sample sheet, with commas between them."/>
        </section>
    </xml>

    <!-- A link's name tells its sample, so it keeps all of the identifier that a file's name can.
         One that had to change never takes the name of another element. -->
    <token name="@LINK_SAMPLES@"><![CDATA[
#import shlex
#set $links = []
#if $collection
    mkdir counts &&
    #set $identifiers = [str(element.element_identifier) for element in $collection]
    #for $element in $collection
        #set $identifier = str($element.element_identifier)
        #set $safe = ''.join([c if c.isprintable() and c != '/' else '_' for c in $identifier])
        #set $safe = $safe.encode()[:200].decode(errors='ignore') if $safe.strip('.') else 'sample'
        #set $unique = $safe
        #set $copy = 1
        #while 'counts/' + $unique in $links or ($unique != $identifier and $unique in $identifiers)
            #set $copy += 1
            #set $unique = '%s_%d' % ($safe, $copy)
        #end while
        #silent $links.append('counts/' + $unique)
        ln -s '$element' ${shlex.quote($links[-1])} &&
    #end for
#end if
    ]]></token>
    <token name="@COUNT_OPTIONS@"><![CDATA[
#if $design
    --counts ${' '.join(map(shlex.quote, $links)) or 'counts/*'}
    #if $sheet
        --samples samples/*
    #end if
    #for $flag, $value in [('--contrast', $design.contrast), ('--condition', $design.condition), ('--block', $design.block)]
        #if $value and str($value).strip()
            $flag='$value'
        #end if
    #end for
#end if
    ]]></token>

    <xml name="activity_choice">
        <option value="activity" selected="true">Activity of each motif in each sample (needs counts)</option>
    </xml>
    <xml name="activity_output" tokens="counted">
        <data name="activity" format="tabular" from_work_dir="results/activity.tsv" label="${tool.name} on ${on_string}: activity">
            <filter>'activity' in results['outputs'] and @COUNTED@</filter>
            <actions>
                <action name="column_names" type="metadata" default="motif,sample,condition,activity"/>
                <expand macro="mark"/>
            </actions>
        </data>
    </xml>
    <token name="@COUNTS_HELP@"><![CDATA[
**Counts and replicates**

A table of scores cannot tell a response from the way in which samples differ anyway. Counts can. Give
the raw counts of all genes or peaks, as one table or as a collection with a dataset for each sample, and
a sample sheet::

    sample      condition   batch
    control_1   control     a
    treated_1   treated     a
    control_2   control     b
    treated_2   treated     b

Its names are the table's titles, or the names of the collection's elements. Name a batch, donor or pair
under "What to compare". *p_replicates* then tests each motif against the variation between replicates, and
needs no further correction. Trust it before *p_value*, which takes the genes as its units. Without
replicates it is NA. *Activity* has a row for each motif and sample.
    ]]></token>

    <xml name="example_collection">
        <param name="files">
            <collection type="list">
                <element name="treated_1" value="htseq_treated_1.tabular" ftype="tabular"/>
                <element name="treated_2" value="htseq_treated_2.tabular" ftype="tabular"/>
                <element name="treated_3" value="htseq_treated_3.tabular" ftype="tabular"/>
                <element name="control_1" value="htseq_control_1.tabular" ftype="tabular"/>
                <element name="control_2" value="htseq_control_2.tabular" ftype="tabular"/>
                <element name="control_3" value="htseq_control_3.tabular" ftype="tabular"/>
            </collection>
        </param>
    </xml>
    <!-- The treatment raises the genes with the first motif, and lowers those with the second. -->
    <xml name="planted_activity">
        <output name="activity" ftype="tabular">
            <assert_contents>
                <has_line_matching expression="m\d_(TGACCTTGA|TCAAGGTCA)\ttreated_\d\ttreated\t\d\S*" n="3"/>
                <has_line_matching expression="m\d_(TGACCTTGA|TCAAGGTCA)\tcontrol_\d\tcontrol\t-\S+" n="3"/>
                <has_line_matching expression="m\d_TGACGTCA\ttreated_\d\ttreated\t-\S+" n="3"/>
            </assert_contents>
        </output>
    </xml>
    <xml name="planted_replicates">
        <output name="motifs" ftype="tabular">
            <assert_contents>
                <has_n_lines n="3"/>
                <has_line_matching expression="m\d_(TGACCTTGA|TCAAGGTCA)\t\w+\thigh\t.*\t0\.0[0-4]\d*\ttreated vs control\t.*"/>
                <has_line_matching expression="m\d_TGACGTCA\t\w+\tlow\t.*\t0\.0[0-4]\d*\ttreated vs control\t.*"/>
            </assert_contents>
        </output>
    </xml>
</macros>
