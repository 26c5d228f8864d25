<!-- FIMO cannot be installed without the Tool Shed. This has its id, and the names and types of the
     parameters that its basic options show. It scans nothing, and tells what it was given. -->
<tool id="toolshed.g2.bx.psu.edu/repos/iuc/meme_fimo/meme_fimo/5.5.3+galaxy0" name="Stand-in for FIMO" version="5.5.3+galaxy0" profile="24.2" hidden="true">
    <command><![CDATA[
echo "\$(grep -c '<motif ' '$input_motifs') motifs, \$(grep -c '>' '$fasta_type.input_database') sequences, $scanrc" > '$txt_outfile'
    ]]></command>
    <inputs>
        <param name="input_motifs" type="data" format="memexml"/>
        <conditional name="fasta_type">
            <param name="fasta_type_selector" type="select">
                <option value="history"/>
            </param>
            <when value="history">
                <param name="input_database" type="data" format="fasta"/>
            </when>
        </conditional>
        <param name="scanrc" type="boolean" truevalue="both strands" falsevalue="one strand"/>
        <conditional name="options_type">
            <param name="options_type_selector" type="select">
                <option value="basic"/>
            </param>
            <when value="basic"/>
        </conditional>
        <param name="non_commercial_use" type="boolean">
            <validator type="expression">value == True</validator>
        </param>
        <section name="output_options" title="Further outputs">
            <param name="html_outfile" type="boolean"/>
            <param name="xml_outfile" type="boolean"/>
            <param name="gff_outfile" type="boolean"/>
        </section>
    </inputs>
    <outputs>
        <data name="txt_outfile" format="txt" label="FIMO's inputs"/>
    </outputs>
</tool>
