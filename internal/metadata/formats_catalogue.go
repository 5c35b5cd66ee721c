package metadata

// catalogueFormats are those of libraries, publishers, archives and museums.
var catalogueFormats = []Format{
	{Name: "marc", matches: isMARC, read: readMARC, trim: trimMARC},
	{Name: "xmetadissplus", matches: isXMetaDiss, read: readXMetaDiss},
	{Name: "jats", matches: isJATS, read: readJATS, trim: trimJATS},
	{Name: "arxiv", matches: isArXiv, read: readArXiv},
	{Name: "ead", matches: isEAD, read: readEAD, trim: trimEAD},
	{Name: "lido", matches: isLIDO, read: readLIDO},
	{Name: "edm", matches: isEDM, read: readEDM},
}
