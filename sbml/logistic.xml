<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="meta_logistic" id="logistic" substanceUnits="dimensionless" timeUnits="dimensionless" volumeUnits="dimensionless" extentUnits="dimensionless" name="Logistic growth" sboTerm="SBO:0000293">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml"><p>From M. Lazarova, S. Markov, A. Vassilev. Dynamical systems induced by reaction networks with application to epidemiological outbreaks. AIP Conference Proceedings 2522, 020001 (2022). doi:10.1063/5.0100921</p><p>A population grows by consuming a resource. The model is as printed.</p></body></notes>
    <annotation>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
        <rdf:Description rdf:about="#meta_logistic">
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
      <scenario xmlns="urn:sbml-zoo:scenario" format="1" name="figure2" title="Figure 2" points="201" start="0" end="10" rtol="1e-11" atol="1e-18"/>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" name="resource" compartment="habitat" initialConcentration="0.9" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240"/>
      <species id="X" name="population" compartment="habitat" initialConcentration="0.1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k" name="growth constant" value="1" units="dimensionless" constant="true" sboTerm="SBO:0000009"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="growth" name="growth that consumes the resource" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="S" stoichiometry="1" constant="true"/>
          <speciesReference species="X" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="X" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000054">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> k </ci>
              <ci> S </ci>
              <ci> X </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
