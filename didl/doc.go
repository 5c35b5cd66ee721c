// Package didl reads, checks, resolves and writes MPEG-21 Digital Item
// Declarations (ISO/IEC 21000-2), in the 2003 and the 2005 edition.
//
// It has two levels. A [Document] is the standard's model: [Item], [Component],
// [Choice] and the rest are typed views of one XML tree, so reading and writing
// again loses nothing, foreign attributes and payloads included.
//
//   - [Document.Validate] applies the content models and validation rules, and a [Profile]'s.
//   - [Document.Resolve] replaces references and XIncludes by what they name.
//   - [Document.Configure] makes choices and drops what they rule out.
//   - [Document.Canonical] gives the form to sign or compare.
//
// A [Work] is what repositories exchange: metadata, object files and a start
// page. [Document.Works] reads any repository's dialect into it,
// [Work.AppendXML] writes it as DARE/DRIVER or DIDL:NL, and [Work.Revise]
// propagates its modified dates.
//
// Clause numbers in comments and findings are those of the 2003 edition.
package didl
