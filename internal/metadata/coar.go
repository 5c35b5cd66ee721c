package metadata

import (
	"cmp"
	"strings"
)

// coarType is a COAR resource type: its label, and the info:eu-repo type that covers it, if one does.
type coarType struct{ label, term string }

// coarTypes are keyed by their code in lower case.
var coarTypes = map[string]coarType{
	"c_6501": {"journal article", "article"}, "c_2df8fbb1": {"research article", "article"}, "c_dcae04bc": {"review article", "article"},
	"c_beb9": {"data paper", "article"}, "c_7bab": {"software paper", "article"}, "c_b239": {"editorial", "article"},
	"c_545b": {"letter to the editor", "article"}, "c_3e5a": {"contribution to journal", "contributionToPeriodical"},
	"c_998f": {"newspaper article", "contributionToPeriodical"},
	"c_7a1f": {"bachelor thesis", "bachelorThesis"}, "c_bdcc": {"master thesis", "masterThesis"}, "c_db06": {"doctoral thesis", "doctoralThesis"},
	"c_46ec": {"thesis", ""}, "c_2f33": {"book", "book"}, "c_3248": {"book part", "bookPart"},
	"c_efa0": {"review", "review"}, "c_ba08": {"book review", "review"},
	"c_c94f": {"conference object", "conferenceObject"}, "c_5794": {"conference paper", "conferenceObject"},
	"c_6670": {"conference poster", "conferenceObject"}, "c_f744": {"conference proceedings", "conferenceObject"},
	"c_18cp": {"conference paper not in proceedings", "conferenceObject"}, "c_18co": {"conference poster not in proceedings", "conferenceObject"},
	"r60j-j5bd": {"conference presentation", "conferenceObject"},
	"c_8544":    {"lecture", "lecture"}, "c_8042": {"working paper", "workingPaper"}, "c_816b": {"preprint", "preprint"},
	"c_93fc": {"report", "report"}, "c_ba1f": {"report part", "report"}, "c_18gh": {"technical report", "report"},
	"c_18ws": {"research report", "report"}, "c_18ww": {"internal report", "report"}, "c_186u": {"policy report", "report"},
	"c_18hj": {"report to funding agency", "report"}, "c_18op": {"project deliverable", "report"},
	"c_18wq": {"other type of report", "report"}, "c_18wz": {"memorandum", "report"},
	"c_1162": {"annotation", "annotation"}, "c_15cd": {"patent", "patent"}, "c_1843": {"other", "other"},
	"c_baaf": {"research proposal", ""}, "c_71bd": {"technical documentation", ""}, "c_18cf": {"text", ""},
	"c_ddb1": {"dataset", ""}, "c_5ce6": {"software", ""}, "c_8a7e": {"moving image", ""}, "c_12ce": {"video", ""},
	"c_18cc": {"sound", ""}, "c_c513": {"image", ""}, "c_ecc8": {"still image", ""}, "c_12cd": {"map", ""},
}

// rioxxTypes has the types of RIOXX 2 that [PublicationType] would misread or miss.
var rioxxTypes = map[string]string{
	"journal article/review": "article", "conference paper/proceeding/abstract": "conferenceObject",
	"book edited": "book", "policy briefing report": "report", "consultancy report": "report",
}

// addResourceType takes a type that is given as a COAR URI, in words or both. The URI decides.
func (d *Description) addResourceType(uri string, words Text) {
	if strings.Contains(words.Text, "/resource_type/") {
		uri, words.Text = words.Text, ""
	}
	known := coarTypes[lastSegment(uri)]
	d.Type = cmp.Or(d.Type, prefixed(Semantics, cmp.Or(known.term, rioxxTypes[strings.ToLower(words.Text)])))
	d.AddIn(words.Lang, DCType, cmp.Or(words.Text, known.label, uri))
}

// articleVersions maps the NISO names of an article's versions, and COAR's codes for them, to info:eu-repo terms.
var articleVersions = map[string]string{
	"ao": "draft", "c_b1a7d7d4d402bcce": "draft",
	"smur": "submittedVersion", "preprint": "submittedVersion", "c_71e4c1898caa6e32": "submittedVersion",
	"am": "acceptedVersion", "accepted manuscript": "acceptedVersion", "c_ab4af688f83e57aa": "acceptedVersion",
	"p": "acceptedVersion", "c_fa2ee174bc00049f": "acceptedVersion", // A proof is not yet published.
	"vor": "publishedVersion", "version of record": "publishedVersion", "c_970fb48d4fbd8a85": "publishedVersion",
	"cvor": "updatedVersion", "c_e19f295774971610": "updatedVersion",
	"evor": "updatedVersion", "c_dc82b40f9837b551": "updatedVersion",
}

// versionNamedBy returns the info:eu-repo term for a version in any of the three vocabularies, or "".
func versionNamedBy(term string) string {
	return cmp.Or(articleVersions[lastSegment(term)], VersionTerm(term))
}
