<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the film does not exist, and its .mxf files are stand-ins. -->
<CompositionPlaylist xmlns="http://www.smpte-ra.org/schemas/429-7/2006/CPL">
  <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000002</Id>
  <IssueDate>2025-09-12T10:00:00+02:00</IssueDate>
  <ContentTitleText>The Lock Keeper</ContentTitleText>
  <ContentKind>short</ContentKind>
  <ReelList><Reel>
    <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000006</Id>
    <AssetList>
      <MainPicture><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000003</Id></MainPicture>
      <MainSound><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000004</Id><Language>nl</Language></MainSound>
    </AssetList>
  </Reel></ReelList>
</CompositionPlaylist>
