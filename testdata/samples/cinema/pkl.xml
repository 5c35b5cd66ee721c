<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the film does not exist, and its .mxf files are stand-ins. -->
<PackingList xmlns="http://www.smpte-ra.org/schemas/429-8/2007/PKL">
  <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000001</Id>
  <IssueDate>2025-09-12T10:00:00+02:00</IssueDate>
  <Issuer>Example Film Lab</Issuer>
  <Creator>a text editor</Creator>
  <AssetList>
    <Asset>
      <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000002</Id>
      <AnnotationText>Composition playlist</AnnotationText>
      <Hash>3VOyzUNm0kpT+jjq3DypButA0Uc=</Hash>
      <Size>750</Size>
      <Type>text/xml</Type>
    </Asset>
    <Asset>
      <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000003</Id>
      <AnnotationText>Picture, reel 1</AnnotationText>
      <Hash>pJMxkFHfICGPu5mt3whgeUAXeg8=</Hash>
      <Size>296</Size>
      <Type>application/mxf</Type>
    </Asset>
    <Asset>
      <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000004</Id>
      <AnnotationText>Sound, reel 1</AnnotationText>
      <Hash>img+1EtYckLnwwTBGmYsmCMXn6w=</Hash>
      <Size>140</Size>
      <Type>application/mxf</Type>
    </Asset>
  </AssetList>
</PackingList>
