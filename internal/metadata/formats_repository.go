package metadata

// repositoryFormats are those of repository software and research infrastructures.
var repositoryFormats = []Format{}
