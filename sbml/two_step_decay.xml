<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="meta_two_step_decay" id="two_step_decay" substanceUnits="dimensionless" timeUnits="dimensionless" volumeUnits="dimensionless" extentUnits="dimensionless" name="Two-step exponential decay" sboTerm="SBO:0000293">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml"><p>From M. Lazarova, S. Markov, A. Vassilev. Dynamical systems induced by reaction networks with application to epidemiological outbreaks. AIP Conference Proceedings 2522, 020001 (2022). doi:10.1063/5.0100921</p><p>Two first-order steps in a row; the intermediate rises and falls like an outbreak. The model is as printed.</p></body></notes>
    <annotation>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
        <rdf:Description rdf:about="#meta_two_step_decay">
          <bqmodel:isDescribedBy>
            <rdf:Bag>
              <rdf:li rdf:resource="https://doi.org/10.1063/5.0100921"/>
            </rdf:Bag>
          </bqmodel:isDescribedBy>
          <bqbiol:hasProperty>
            <rdf:Bag>
              <rdf:li rdf:resource="http://identifiers.org/mamo/MAMO_0000046"/>
            </rdf:Bag>
          </bqbiol:hasProperty>
          <dcterms:bibliographicCitation>M. Lazarova, S. Markov, A. Vassilev. Dynamical systems induced by reaction networks with application to epidemiological outbreaks. AIP Conference Proceedings 2522, 020001 (2022). doi:10.1063/5.0100921</dcterms:bibliographicCitation>
        </rdf:Description>
      </rdf:RDF>
      <scenario xmlns="urn:sbml-zoo:scenario" format="1" name="figure5" title="Figure 5" points="201" start="0" end="10" rtol="1e-11" atol="1e-18"/>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" name="source" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240"/>
      <species id="P" name="intermediate" compartment="habitat" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240"/>
      <species id="Q" name="end product" compartment="habitat" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k1" name="first decay rate" value="1" units="dimensionless" constant="true" sboTerm="SBO:0000009"/>
      <parameter id="k2" name="second decay rate" value="1" units="dimensionless" constant="true" sboTerm="SBO:0000009"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="first_step" name="decay of the source" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000049">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> k1 </ci>
              <ci> S </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="second_step" name="decay of the intermediate" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="P" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Q" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000049">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> k2 </ci>
              <ci> P </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
