<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="meta_mouse_cat" id="mouse_cat" substanceUnits="dimensionless" timeUnits="dimensionless" volumeUnits="dimensionless" extentUnits="dimensionless" name="Mice and cats" sboTerm="SBO:0000293">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml"><p>From S. H. A. Khoshnaw. Dynamic Analysis of a Predator and Prey Model with Some Computational Simulations.</p><p>The Lotka-Volterra model. The paper gives no values for this form, so all of them are ours; they scale to mu = 2 and the start (1.1, 1).</p><p>The paper's predation step, which yields delta cats, is two reactions here, so that all stoichiometries are whole numbers.</p></body></notes>
    <annotation>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
        <rdf:Description rdf:about="#meta_mouse_cat">
          <bqbiol:hasTaxon>
            <rdf:Bag>
              <rdf:li rdf:resource="http://identifiers.org/taxonomy/10090"/>
              <rdf:li rdf:resource="http://identifiers.org/taxonomy/9685"/>
            </rdf:Bag>
          </bqbiol:hasTaxon>
          <bqbiol:hasProperty>
            <rdf:Bag>
              <rdf:li rdf:resource="http://identifiers.org/mamo/MAMO_0000046"/>
            </rdf:Bag>
          </bqbiol:hasProperty>
          <dcterms:bibliographicCitation>S. H. A. Khoshnaw. Dynamic Analysis of a Predator and Prey Model with Some Computational Simulations.</dcterms:bibliographicCitation>
        </rdf:Description>
      </rdf:RDF>
      <scenario xmlns="urn:sbml-zoo:scenario" format="1" name="default" title="" points="201" start="0" end="60" rtol="1e-11" atol="1e-18"/>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species metaid="__main.M" id="M" name="mice" compartment="habitat" initialConcentration="5.5" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240">
        <annotation>
          <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:vCard="http://www.w3.org/2001/vcard-rdf/3.0#" xmlns:vCard4="http://www.w3.org/2006/vcard/ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
            <rdf:Description rdf:about="#__main.M">
              <bqbiol:hasTaxon>
                <rdf:Bag>
                  <rdf:li rdf:resource="http://identifiers.org/taxonomy/10090"/>
                </rdf:Bag>
              </bqbiol:hasTaxon>
            </rdf:Description>
          </rdf:RDF>
        </annotation>
      </species>
      <species metaid="__main.C" id="C" name="cats" compartment="habitat" initialConcentration="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false" sboTerm="SBO:0000240">
        <annotation>
          <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:vCard="http://www.w3.org/2001/vcard-rdf/3.0#" xmlns:vCard4="http://www.w3.org/2006/vcard/ns#" xmlns:bqbiol="http://biomodels.net/biology-qualifiers/" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
            <rdf:Description rdf:about="#__main.C">
              <bqbiol:hasTaxon>
                <rdf:Bag>
                  <rdf:li rdf:resource="http://identifiers.org/taxonomy/9685"/>
                </rdf:Bag>
              </bqbiol:hasTaxon>
            </rdf:Description>
          </rdf:RDF>
        </annotation>
      </species>
    </listOfSpecies>
    <listOfParameters>
      <parameter sboTerm="SBO:0000610" id="alpha" name="growth rate of mice" value="1" units="dimensionless" constant="true"/>
      <parameter id="beta" name="predation rate" value="0.1" units="dimensionless" constant="true" sboTerm="SBO:0000009"/>
      <parameter id="delta" name="cats born per mouse eaten" value="0.5" units="dimensionless" constant="true" sboTerm="SBO:0000002"/>
      <parameter id="gamma_" name="gamma" value="0.25" units="dimensionless" constant="true" sboTerm="SBO:0000009"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="mouse_birth" name="birth of mice" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000049">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> alpha </ci>
              <ci> M </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="predation" reversible="false" name="predation" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000054">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> beta </ci>
              <ci> M </ci>
              <ci> C </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="cat_birth" name="birth of fed cats" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="M" stoichiometry="1" constant="true"/>
          <speciesReference species="C" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000054">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> delta </ci>
              <ci> beta </ci>
              <ci> M </ci>
              <ci> C </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="cat_death" name="death of cats" reversible="false" sboTerm="SBO:0000375">
        <listOfReactants>
          <speciesReference species="C" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw sboTerm="SBO:0000049">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> habitat </ci>
              <ci> gamma_ </ci>
              <ci> C </ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
