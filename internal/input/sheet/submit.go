package sheet

import (
	"fmt"
	"io"

	"sheaf/internal/input"
)

const (
	// A file up to this size is submitted whole.
	maxSmallSheet = 128 << 10
	// A larger one goes in parts. Each stages the sheet as its source document, so there are few.
	minPartRows, maxParts = 1000, 25
	// rowWeight lets the pipeline hold only a few parts at once.
	rowWeight = 3 << 10
)

// openSheet is a sheet whose rows are made into readings when their turn comes.
type openSheet struct {
	run          *input.Run
	file         *input.File
	content      []byte
	rows         []unreadRow
	sharedPlaces map[string]bool
	likeness     likeness
	submitted    int // how many of the rows
}

// submit looks at all of a sheet before any of it is stored, because rows that collide are all refused.
func submit(run *input.Run, f *input.File) error {
	var surveyed *openSheet
	err := run.Submit(f.Name, f.Weight(), func(keeper input.Keeper) []input.Reading {
		s := &openSheet{run: run, file: f}
		readings := s.firstPart(keeper)
		surveyed = s
		return readings
	})
	if err != nil || f.Weight() <= maxSmallSheet {
		return err
	}
	if err := run.Flush(); err != nil || surveyed == nil {
		return err
	}
	for s := surveyed; s.submitted < len(s.rows) && err == nil; {
		from, to := s.submitted, min(s.submitted+s.partRows(), len(s.rows))
		s.submitted = to
		err = run.Submit(f.Name, int64(to-from)*rowWeight, func(keeper input.Keeper) []input.Reading {
			return s.part(keeper, from, make([]*input.Reading, to-from))
		})
	}
	return err
}

func (s *openSheet) partRows() int {
	if s.file.Weight() <= maxSmallSheet {
		return len(s.rows)
	}
	return max(minPartRows, len(s.rows)/maxParts+1)
}

// firstPart compares all the rows. It goes on to the last that has a file beside the sheet, so that no file is read twice.
func (s *openSheet) firstPart(keeper input.Keeper) []input.Reading {
	content, err := s.file.ReadAll(s.run)
	if err != nil {
		return []input.Reading{s.file.Refusal(err)}
	}
	rows, findings := open(content, Options{Encoding: s.run.Encoding, Now: s.run.Now})
	if len(rows) == 0 {
		return []input.Reading{{Source: s.file.Name, Format: s.file.Format, Findings: findings}}
	}
	s.content, s.rows, s.sharedPlaces = content, rows, sharedPlaces(rows)
	made, counted := make([]*input.Reading, len(rows)), newCensus()
	for i := range rows {
		watched := &watchedKeeper{Keeper: keeper}
		reading := s.readingOf(watched, i)
		if counted.add(i, reading); i < s.partRows() || watched.isUsed {
			made[i], s.submitted = reading, i+1
		}
	}
	s.likeness = counted.found
	readings := s.part(keeper, 0, made[:s.submitted])
	for i := range findings { // A line tells them from those of the row that they come with.
		findings[i].Line = max(findings[i].Line, 1)
	}
	readings[0].Findings = append(findings, readings[0].Findings...)
	return readings
}

// part returns the readings of some rows. It makes those that have not been made.
func (s *openSheet) part(keeper input.Keeper, from int, made []*input.Reading) []input.Reading {
	readings, original := make([]input.Reading, len(made)), &input.Original{Bytes: s.content}
	for i, reading := range made {
		if reading == nil {
			reading = s.readingOf(keeper, from+i)
		}
		s.likeness.tell(reading, s.rows, from+i)
		readings[i] = *reading
		readings[i].Original = original
	}
	return readings
}

func (s *openSheet) readingOf(keeper input.Keeper, i int) *input.Reading {
	row := s.rows[i].read()
	row.takeAttachments(s.file, s.sharedPlaces)
	reading := &input.Reading{Source: s.file.Name, Record: fmt.Sprint("row ", row.Number), Format: s.file.Format, Line: row.Number, Findings: row.Findings}
	describeRow(&input.Hosting{Run: s.run, Keeper: keeper, From: s.file, Reading: reading}, &row)
	return reading
}

// watchedKeeper notes whether it has been given a file.
type watchedKeeper struct {
	input.Keeper
	isUsed bool
}

func (k *watchedKeeper) Add(content io.Reader, also ...io.Writer) (input.Content, error) {
	k.isUsed = true
	return k.Keeper.Add(content, also...)
}

func (k *watchedKeeper) AddInPlace(place string, content io.Reader, also ...io.Writer) (input.Content, error) {
	k.isUsed = true
	return k.Keeper.AddInPlace(place, content, also...)
}
