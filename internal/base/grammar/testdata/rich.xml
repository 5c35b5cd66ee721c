<mods xmlns="http://www.loc.gov/mods/v3" xmlns:m="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:x="urn:example" version="3.6" ID="a">
  <titleInfo xml:lang="en"><nonSort>The </nonSort><title>Dunes</title><subTitle>a survey</subTitle><partNumber>2</partNumber><partName>Sand</partName></titleInfo>
  <name type="personal" ID="n1">
    <namePart type="family">Sample</namePart><displayForm>Ada Sample</displayForm><affiliation>Example University</affiliation>
    <role><roleTerm authority="marcrelator" type="code">aut</roleTerm></role><description>Surveyor</description><nameIdentifier type="local">7</nameIdentifier>
  </name>
  <name><etal/><affiliation>Example University</affiliation></name>
  <typeOfResource>text</typeOfResource>
  <genre>report</genre>
  <originInfo>
    <place><placeTerm type="text">Exampleton</placeTerm></place><publisher>Example Press</publisher><dateIssued encoding="w3cdtf">2020</dateIssued>
    <dateCreated>2019</dateCreated><dateCaptured>2019</dateCaptured><dateValid>2021</dateValid><dateModified>2020</dateModified>
    <copyrightDate>2020</copyrightDate><dateOther type="accepted">2019</dateOther><edition>2</edition><issuance>monographic</issuance><frequency>once</frequency>
  </originInfo>
  <language><languageTerm authority="rfc3066" type="code">en</languageTerm><scriptTerm>Latn</scriptTerm></language>
  <physicalDescription>
    <form>print</form><reformattingQuality>access</reformattingQuality><internetMediaType>application/pdf</internetMediaType>
    <extent unit="pages">80</extent><digitalOrigin>born digital</digitalOrigin><note>Folded</note>
  </physicalDescription>
  <abstract>Sand moves.</abstract>
  <tableOfContents>Wind -- Water</tableOfContents>
  <targetAudience>adult</targetAudience>
  <note xlink:href="https://example.org/notes?n=1#top">Made up</note>
  <subject>
    <topic>Dunes</topic><geographic>Coast</geographic><temporal>2019</temporal><titleInfo><title>Reeds</title></titleInfo>
    <name><namePart>Cole</namePart></name><geographicCode authority="iso3166">nl</geographicCode><occupation>Warden</occupation><genre>map</genre>
    <hierarchicalGeographic>
      <extraTerrestrialArea>a</extraTerrestrialArea><continent>b</continent><country>c</country><province>d</province><region>e</region><state>f</state>
      <territory>g</territory><county>h</county><city>i</city><citySection>j</citySection><island>k</island><area>l</area>
    </hierarchicalGeographic>
    <cartographics><scale>1:100</scale><projection>flat</projection><coordinates>0 0</coordinates><cartographicExtension><x:grid/></cartographicExtension></cartographics>
  </subject>
  <classification authority="ddc">551</classification>
  <relatedItem type="host"><titleInfo><title>Coasts</title></titleInfo></relatedItem>
  <identifier type="uri">https://example.org/1</identifier>
  <location>
    <physicalLocation>Library</physicalLocation><shelfLocator>A1</shelfLocator><url access="raw object">https://example.org/1.pdf</url>
    <holdingSimple><copyInformation>
      <form>print</form><subLocation>Attic</subLocation><shelfLocator>A2</shelfLocator><electronicLocator>none</electronicLocator><note>Worn</note>
      <enumerationAndChronology unitType="1">v. 1</enumerationAndChronology><itemIdentifier>9</itemIdentifier>
    </copyInformation></holdingSimple>
    <holdingExternal><x:holding/></holdingExternal>
  </location>
  <accessCondition type="use and reproduction">Free <x:b>for all</x:b></accessCondition>
  <part order="1">
    <detail level="1"><number>3</number><caption>no.</caption><title>Spring</title></detail>
    <extent><start>1</start><end>80</end><total>80</total><list>1-80</list></extent><date>2020</date><text>All</text>
  </part>
  <extension><x:outer xml:id="b"><x:inner>text</x:inner><note ID="n2">Inside</note></x:outer></extension>
  <recordInfo>
    <recordContentSource>Example</recordContentSource><recordCreationDate>2020</recordCreationDate><recordChangeDate>2021</recordChangeDate>
    <recordIdentifier>1</recordIdentifier><languageOfCataloging><languageTerm>en</languageTerm></languageOfCataloging>
    <recordOrigin>Made up</recordOrigin><descriptionStandard>none</descriptionStandard><recordInfoNote>None</recordInfoNote>
  </recordInfo>
</mods>
