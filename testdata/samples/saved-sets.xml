<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: a saved ListSets response gives sets their names. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
  <responseDate>2025-03-04T08:00:00Z</responseDate>
  <request verb="ListSets">https://archive.example.org/oai</request>
  <ListSets>
    <set><setSpec>reports</setSpec><setName>Reports</setName></set>
    <set><setSpec>reports:transport</setSpec><setName>Transport</setName></set>
    <set><setSpec>reports:water</setSpec><setName>Water</setName></set>
    <set><setSpec>theses</setSpec><setName>Theses</setName></set>
  </ListSets>
</OAI-PMH>
