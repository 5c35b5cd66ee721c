<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the work and the people in it do not exist. -->
<didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS"
    xmlns:dcterms="http://purl.org/dc/terms/" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <didl:Item>
    <didl:Descriptor><didl:Statement mimeType="application/xml">
      <dii:Identifier>urn:nbn:nl:ui:99-sample-article</dii:Identifier>
    </didl:Statement></didl:Descriptor>
    <didl:Descriptor><didl:Statement mimeType="application/xml">
      <dcterms:modified>2025-02-11T14:00:00Z</dcterms:modified>
    </didl:Statement></didl:Descriptor>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <rdf:type rdf:resource="info:eu-repo/semantics/descriptiveMetadata"/>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/xml">
        <mods xmlns="http://www.loc.gov/mods/v3" version="3.6">
          <titleInfo xml:lang="en"><title>Counting bells</title><subTitle>carillon music in three imaginary towns</subTitle></titleInfo>
          <name type="personal" ID="n1">
            <namePart type="family">Beispiel</namePart><namePart type="given">Jürgen</namePart>
            <role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role>
          </name>
          <name type="personal" ID="n2">
            <namePart type="family">Sample</namePart><namePart type="given">Ada</namePart>
            <role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role>
          </name>
          <genre>info:eu-repo/semantics/article</genre>
          <originInfo><dateIssued encoding="w3cdtf">2025-01</dateIssued></originInfo>
          <language><languageTerm authority="rfc3066" type="code">en</languageTerm></language>
          <abstract>A made-up article on what the towers played, and who paid for it.</abstract>
          <subject><topic>carillons</topic></subject>
          <relatedItem type="host">
            <titleInfo><title>Journal of Examples</title></titleInfo>
            <part>
              <detail type="volume"><number>12</number></detail><detail type="issue"><number>3</number></detail>
              <extent unit="page"><start>45</start><end>67</end></extent>
            </part>
          </relatedItem>
        </mods>
      </didl:Resource></didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dcterms:accessRights>http://purl.org/eprint/accessRights/OpenAccess</dcterms:accessRights>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <rdf:type rdf:resource="info:eu-repo/semantics/acceptedVersion"/>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/pdf" ref="article.pdf"/></didl:Component>
    </didl:Item>
  </didl:Item>
</didl:DIDL>
