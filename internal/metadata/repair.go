package metadata

import "slices"

// repair undoes what sources do to their records by mistake: HTML in plain
// text, and authors repeated for each language. It is for a description that
// was just read from XML, and never for what an operator typed.
func (d *Description) repair() {
	for _, texts := range [...]*[]Text{&d.Titles, &d.Abstracts, &d.Subjects, &d.Coverage, &d.Sources, &d.Rights} {
		repairTexts(texts, texts != &d.Titles && texts != &d.Subjects)
	}
	for _, agents := range [...][]Agent{d.Creators, d.Contributors, d.Publishers} {
		for i := range agents {
			for _, text := range [...]*string{&agents[i].Name, &agents[i].Family, &agents[i].Given, &agents[i].Affiliation} {
				*text = lineWithoutHTML(*text)
			}
		}
	}
	for i := range d.Related {
		if related := &d.Related[i]; related.Scheme == "" { // It is a title or a citation.
			related.Value = lineWithoutHTML(related.Value)
		}
	}
	d.Host.Title, d.Licence.Text = lineWithoutHTML(d.Host.Title), withoutHTML(d.Licence.Text)
	d.Creators, d.Contributors = d.oncePerPerson(d.Creators), d.oncePerPerson(d.Contributors)
}

func repaired(d Description) Description {
	d.repair()
	return d
}

// repairTexts drops a value that was only markup, such as an empty paragraph.
func repairTexts(texts *[]Text, mayHaveParagraphs bool) {
	for i := range *texts {
		if text := &(*texts)[i].Text; mayHaveParagraphs {
			*text = withoutHTML(*text)
		} else {
			*text = lineWithoutHTML(*text)
		}
	}
	*texts = slices.DeleteFunc(*texts, func(t Text) bool { return t.Text == "" })
}
