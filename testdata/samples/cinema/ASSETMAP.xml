<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up sample: the film does not exist, and its .mxf files are stand-ins. -->
<AssetMap xmlns="http://www.smpte-ra.org/schemas/429-9/2007/AM">
  <Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000005</Id>
  <AssetList>
    <Asset><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000001</Id><PackingList>true</PackingList><ChunkList><Chunk><Path>pkl.xml</Path></Chunk></ChunkList></Asset>
    <Asset><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000002</Id><ChunkList><Chunk><Path>cpl.xml</Path></Chunk></ChunkList></Asset>
    <Asset><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000003</Id><ChunkList><Chunk><Path>picture.mxf</Path></Chunk></ChunkList></Asset>
    <Asset><Id>urn:uuid:5a3f1e00-0000-4000-8000-000000000004</Id><ChunkList><Chunk><Path>sound.mxf</Path></Chunk></ChunkList></Asset>
  </AssetList>
</AssetMap>
