package metadata

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Written is one value of a field as a sheet has it: its text, and its details by their keys in the notation.
type Written struct {
	Text    string
	Details map[string]string
}

// with returns the value with one more detail. An empty one takes the detail away.
func (w Written) with(key, value string) Written {
	details := map[string]string{key: value}
	for other, value := range w.Details {
		if other != key {
			details[other] = value
		}
	}
	return Written{w.Text, details}
}

// rewrite is a value that a field is to have. It keeps all that it does not mention of the stored value that it comes from.
type rewrite struct {
	from int // the place of that value in the field, or isNew
	Written
}

const isNew = -1

func writtenOf[T any, P notable[T]](value T) Written {
	text, details := P(&value).notation()
	written := Written{Text: *text}
	for _, d := range details {
		if *d.value != "" {
			written = written.with(d.key, *d.value)
		}
	}
	return written
}

// rewritten returns the value that a rewrite makes of the stored ones. Only what is new in it is checked.
func rewritten[T any, P notable[T]](stored []T, r rewrite, finish func(*T) error) (value T, err error) {
	if r.from != isNew {
		value = stored[r.from]
	}
	text, details := P(&value).notation()
	for _, d := range details {
		switch given, mentioned := r.Details[d.key]; {
		case !mentioned || given == *d.value:
		case given == "" || given == noDetail:
			*d.value = ""
		default:
			if *d.value, err = checkDetail(d.key, given); err != nil {
				return value, err
			}
		}
	}
	if *text == r.Text {
		return value, nil
	}
	*text = r.Text
	err = finish(&value)
	return value, err
}

// read takes the details that the field has off the end of a text in notation.
func (f Field) read(text string) Written {
	written := Written{}
	for match := lastDetail.FindStringSubmatch(text); match != nil; match = lastDetail.FindStringSubmatch(text) {
		key := strings.ToLower(match[1])
		if !slices.Contains(f.spec().details, key) {
			break
		}
		written, text = written.with(key, strings.TrimSpace(match[2])), strings.TrimSuffix(text, match[0])
	}
	written.Text = strings.TrimSpace(text)
	return written
}

// rewrite gives the field other values in d, or leaves d as it is if one is wrong.
func (f Field) rewrite(d *Description, values []rewrite) error {
	spec := f.spec()
	if spec.most == single && len(values) > max(1, len(spec.values(d))) {
		return errors.New("it takes one value")
	}
	if i := slices.IndexFunc(values, func(r rewrite) bool { return r.from == isNew && r.Text == "" && f != FieldHost }); i >= 0 {
		return fmt.Errorf("value %d has no text", i+1)
	}
	return spec.rewrite(d, values)
}

// asTheyAre returns the rewrites that leave a field as it is in d.
func (f Field) asTheyAre(d *Description) (same []rewrite) {
	for i, value := range f.spec().values(d) {
		same = append(same, rewrite{i, value})
	}
	return same
}
