<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the work and the people in it do not exist. -->
<didl:DIDL xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS"
    xmlns:dip="urn:mpeg:mpeg21:2005:01-DIP-NS" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
  <didl:Item>
    <didl:Descriptor><didl:Statement mimeType="application/xml">
      <dii:Identifier>urn:nbn:nl:ui:99-sample-thesis</dii:Identifier>
    </didl:Statement></didl:Descriptor>
    <didl:Descriptor><didl:Statement mimeType="application/xml">
      <dcterms:modified>2024-05-02T09:30:00Z</dcterms:modified>
    </didl:Statement></didl:Descriptor>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/xml">
        <oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/">
          <dc:title>Reeds and the tide: how a salt marsh keeps its edge</dc:title>
          <dc:creator>Voorbeeld, Zoë</dc:creator>
          <dc:contributor>Exemple, René</dc:contributor>
          <dc:subject>salt marshes</dc:subject>
          <dc:subject>coastal erosion</dc:subject>
          <dc:description>A made-up thesis. It follows one imaginary marsh through four winters, and finds that the edge holds wherever the reeds outgrow the silt that buries them.</dc:description>
          <dc:publisher>Example University</dc:publisher>
          <dc:date>2024-04-26</dc:date>
          <dc:type>info:eu-repo/semantics/doctoralThesis</dc:type>
          <dc:language>en</dc:language>
        </oai_dc:dc>
      </didl:Resource></didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dii:Identifier>urn:nbn:nl:ui:99-sample-thesis-1</dii:Identifier>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dcterms:modified>2024-05-02T09:30:00Z</dcterms:modified>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dip:ObjectType>info:eu-repo/semantics/objectFile</dip:ObjectType>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dc:description>Chapter 1</dc:description>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/pdf" ref="chapter-1.pdf"/></didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dii:Identifier>urn:nbn:nl:ui:99-sample-thesis-2</dii:Identifier>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dcterms:modified>2024-05-02T09:30:00Z</dcterms:modified>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dip:ObjectType>info:eu-repo/semantics/objectFile</dip:ObjectType>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dc:description>Chapter 2</dc:description>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/pdf" ref="chapter-2.pdf"/></didl:Component>
    </didl:Item>
    <didl:Item>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dii:Identifier>urn:nbn:nl:ui:99-sample-thesis-3</dii:Identifier>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dcterms:modified>2024-05-02T09:30:00Z</dcterms:modified>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dip:ObjectType>info:eu-repo/semantics/objectFile</dip:ObjectType>
      </didl:Statement></didl:Descriptor>
      <didl:Descriptor><didl:Statement mimeType="application/xml">
        <dc:description>Appendix</dc:description>
      </didl:Statement></didl:Descriptor>
      <didl:Component><didl:Resource mimeType="application/pdf" ref="appendix.pdf"/></didl:Component>
    </didl:Item>
  </didl:Item>
</didl:DIDL>
