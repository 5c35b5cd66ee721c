// Package eprints reads the XML that EPrints exports, with or without its files embedded.
//
// An export can be of any size, and so can a file in it. It is cut into eprints as it is read, and
// those are parsed in parallel. An embedded file that is large goes to the keeper while it passes.
package eprints

import (
	"cmp"
	"errors"
	"io"
	"sync"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
)

// Format is an export of many eprints, or one eprint alone.
var Format = input.Format{Name: formatName, Matches: input.RootIs(listTag, eprintTag), Read: read}

const (
	formatName = input.FormatEPrints
	listTag    = "eprints"
	eprintTag  = "eprint"
	dataTag    = "data"
)

// export is one file that is being read.
type export struct {
	run    *input.Run
	file   *input.File
	stream *xmlio.Stream
	found  int // eprints
	// stray is the refusal of the elements since the last eprint that belong to none.
	stray   error
	parents parentSets
}

func read(run *input.Run, f *input.File) error {
	content, err := f.Open(run)
	if err != nil {
		return run.Deliver(f.Refusal(err))
	}
	defer content.Close()
	x := &export{run: run, file: f, stream: xmlio.NewStream(content)}
	x.stream.Outline = xmlio.Outline{Entries: map[string]string{eprintTag: "eprintid"}}
	switch err := x.submitAll(); {
	case err != nil:
		if err := cmp.Or(run.Err(), run.Deliver(f.Refusal(err))); err != nil {
			return err
		}
	case x.found == 0:
		run.Noticef("%s: the export holds no eprints", f.Name)
	}
	return x.parents.name(run)
}

// submitAll also reads exports that were saved one after another in the file.
func (x *export) submitAll() error {
	for {
		depth := x.stream.Depth()
		name, err := x.stream.Next()
		if err == nil && name != eprintTag && (name != listTag || depth > 0) {
			x.passOver(name)
			continue
		}
		if err := x.reportNoise(); err != nil {
			return err
		}
		switch {
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case errors.Is(err, io.EOF):
			continue
		case err != nil:
		case name == listTag:
			err = x.stream.Enter()
		default:
			err = x.submitEPrint()
		}
		if err != nil {
			return err
		}
	}
}

func (x *export) passOver(name string) {
	if x.stray == nil && !xmlio.IsHTML(name) {
		x.stray = finding.Errorf("xml-malformed", x.stream.Line(), "<%.40s> stands outside any <eprint>, so an eprint may have lost its start tag; mend it or export again", name)
	}
	x.stream.PassOver()
}

// reportNoise tells of what stood between two eprints, such as the warnings that the export command prints.
func (x *export) reportNoise() error {
	repairs, stray := x.stream.TakeRepairs(), x.stray
	if x.stray = nil; stray != nil {
		return x.run.Deliver(x.file.Refusal(stray))
	}
	for _, repair := range repairs {
		x.run.Noticef("%s:%d: %s", x.file.Name, repair.Line, repair.Message)
	}
	return nil
}

func (x *export) submitEPrint() error {
	x.found++
	c := &cutting{cutter: x.stream.Cut(dataTag)}
	if c.advance(nil); c.err != nil {
		return c.err
	}
	if c.waiting == nil {
		// Until it is stored, an eprint is in memory as its original, as the text that its values point into, and as records.
		weight := int64(3*len(c.fragment.Source) + c.held)
		return x.run.Submit(x.file.Name, weight, func(keeper input.Keeper) []input.Reading {
			return []input.Reading{x.readEPrint(c, keeper)}
		})
	}
	// Only a job has a keeper, so the stream is lent to one for the rest of this eprint.
	var lent sync.Once
	err := x.run.Submit(x.file.Name, maxHeld, func(keeper input.Keeper) []input.Reading {
		if lent.Do(func() { c.advance(keeper) }); c.err != nil || c.waiting != nil {
			return nil
		}
		return []input.Reading{x.readEPrint(c, keeper)}
	})
	err = cmp.Or(err, x.run.Flush())
	lent.Do(func() {}) // If the run was stopped, this waits for the job or keeps it from starting.
	return cmp.Or(err, c.err)
}
