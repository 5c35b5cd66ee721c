package harvest

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/sheet"
	"sheaf/internal/metadata"
)

// spreadsheet reads all of a sheet before any of it is stored, because rows that collide are all refused.
func (p *pipeline) spreadsheet(in *input) error {
	return p.submit(in.name, in.weight(), func() []*arrival {
		content, err := p.readAll(in)
		if err != nil {
			return []*arrival{in.refusal(err)}
		}
		r := reader{pipeline: p, name: in.name, in: in}
		rows, findings := sheet.Read(content, sheet.Options{Encoding: p.opts.Encoding})
		if len(rows) == 0 {
			a := r.arrival(in.format.name, 0)
			a.findings = findings
			return []*arrival{a}
		}
		arrivals := make([]*arrival, len(rows))
		for i, row := range rows {
			arrivals[i] = r.row(row)
		}
		refuseCollisions(arrivals)
		if arrivals[0].findings = append(findings, arrivals[0].findings...); p.validating() {
			return arrivals
		}
		return r.finish(arrivals, content, nil)
	})
}

func (r *reader) row(row sheet.Row) *arrival {
	a := r.arrival(r.in.format.name, row.Number)
	a.Record, a.findings = fmt.Sprint("row ", row.Number), row.Findings
	a.decided.Access, a.decided.Embargo, a.keepsSets = row.Access, row.Embargo, len(row.Sets) == 0
	for _, name := range row.Sets {
		a.sets = append(a.sets, SetOf(name))
	}
	a.work = didl.Work{Identifier: rowIdentifier(row.DC.All(metadata.Identifier)), Metadata: []didl.Metadata{{XML: row.DC.XML()}}}
	key := identifier.Key(a.work.Identifier)
	a.fromRow, a.citesDOI = true, slices.ContainsFunc(row.DOIs, func(doi string) bool { return identifier.Key(doi) == key })
	a.otherIDs = identifier.Others(row.DC.All(metadata.Identifier), key)
	for _, cell := range row.Files {
		for _, name := range r.fileNames(cell.Text) {
			r.rowFile(a, name, cell.Place)
		}
	}
	if a.Files = len(a.work.Files); !a.refused() {
		r.hostFiles(a)
	}
	var contents []string
	for _, f := range a.work.Files {
		contents = append(contents, cmp.Or(f.SHA256, f.URL))
	}
	slices.Sort(contents)
	citation := slices.Concat([]string{row.DC.First(metadata.Title)}, row.DC.All(metadata.Creator), row.DC.All(metadata.Date))
	// A row that has gained an identifier or a file is still the work that it was without.
	keys := slices.DeleteFunc([]string{key, hashKey("files", contents), hashKey("citation", citation)}, func(key string) bool { return key == "" })
	a.fallbackKey, a.formerKeys = keys[0], keys[1:]
	return a
}

func hashKey(kind string, parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%x", kind, sha256.Sum256([]byte(fold.Name(xmlio.OneLine(strings.Join(parts, "\x00"))))))
}

func rowIdentifier(ids []string) string {
	return cmp.Or(identifier.Choose(ids), cmp.Or(identifier.Own(ids)...))
}

// fileNames splits a cell at semicolons and line breaks, unless it is one file's name.
func (r *reader) fileNames(text string) []string {
	text = strings.ReplaceAll(text, `\`, "/")
	if _, err := r.in.claim(text); err == nil || isWebAddress(text) {
		return []string{text}
	}
	return strings.FieldsFunc(text, func(r rune) bool { return r == ';' || r == '\n' })
}

func (r *reader) rowFile(a *arrival, name, place string) {
	if name = strings.TrimSpace(name); isWebAddress(name) {
		a.work.Files = append(a.work.Files, didl.File{URL: xmlio.CleanURI(name)})
		return
	}
	switch _, err := r.in.claim(name); {
	case errors.Is(err, tree.ErrOutside):
		a.findings.Errorf("outside-package", a.line, "%s: %q lies outside the sheet's folder; put it inside, and name it from there", place, name)
	case err != nil:
		a.findings.Errorf("file-missing", a.line, "%s: the file %q: %v; put it beside the sheet, or correct its name", place, name, err)
	default:
		a.work.Files = append(a.work.Files, didl.File{Path: path.Clean(name)})
	}
}

func refuseCollisions(rows []*arrival) {
	byKey, formerly := map[string][]*arrival{}, map[string]int{}
	for _, a := range rows {
		if !a.refused() {
			byKey[a.fallbackKey] = append(byKey[a.fallbackKey], a)
		}
		for _, key := range slices.Concat(a.formerKeys, a.otherIDs) {
			formerly[key]++
		}
	}
	for _, a := range rows {
		// What another row is or was known by cannot be taken for this one's past.
		shared := func(key string) bool { return byKey[key] != nil || formerly[key] > 1 }
		a.formerKeys, a.otherIDs = slices.DeleteFunc(a.formerKeys, shared), slices.DeleteFunc(a.otherIDs, shared)
		same := byKey[a.fallbackKey]
		if len(same) < 2 || a.refused() {
			continue
		}
		other := same[0]
		if other == a {
			other = same[1]
		}
		a.findings.Errorf("sheet-same-work", a.line, "rows %d and %d have the same identifier, the same files, or no files and the same title, creator and date; remove one, or give each its own identifier", a.line, other.line)
	}
}
