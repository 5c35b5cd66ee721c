<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the works and the people in it do not exist. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <responseDate>2025-03-04T08:00:00Z</responseDate>
  <request verb="ListRecords" metadataPrefix="oai_dc">https://archive.example.org/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:archive.example.org:1</identifier>
        <datestamp>2025-03-01T08:00:00Z</datestamp>
        <setSpec>reports:water</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Dikes of the Example Polder, 1900 to 2000</dc:title>
          <dc:creator>Ejemplo, Inés</dc:creator>
          <dc:description>A made-up record with no file.</dc:description>
          <dc:date>2019</dc:date>
          <dc:type>info:eu-repo/semantics/report</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:archive.example.org:2</identifier>
        <datestamp>2025-03-02T08:00:00Z</datestamp>
        <setSpec>reports:transport</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Ferries that never sailed</dc:title>
          <dc:creator>Sample, Ada</dc:creator>
          <dc:description>A made-up record with no file.</dc:description>
          <dc:date>2021-11-05</dc:date>
          <dc:type>info:eu-repo/semantics/workingPaper</dc:type>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header status="deleted">
        <identifier>oai:archive.example.org:3</identifier>
        <datestamp>2025-03-03T08:00:00Z</datestamp>
        <setSpec>reports:water</setSpec>
      </header>
    </record>
  </ListRecords>
</OAI-PMH>
