package main

import (
	"os"
	"os/user"

	"sheaf/store"
)

// operator names whoever runs the program, for the history.
func operator() string {
	if name := os.Getenv("SUDO_USER"); name != "" { // The data folder's owner is mostly an account that nobody is.
		return name
	}
	if current, err := user.Current(); err == nil {
		return current.Username
	}
	return os.Getenv("USER")
}

// printChanges lists what changed, below the line of its result or event. JSON has that in the object itself.
func (a *app) printChanges(changes []store.Difference) {
	if a.json {
		return
	}
	for _, change := range changes {
		what := change.Field
		if change.File != "" && what == "file" {
			what += " " + change.File
		} else if change.File != "" {
			what += " of " + change.File
		}
		before, after := excerpts(change.Before, change.After)
		a.print(nil, "    %s: %s -> %s", what, before, after)
	}
}

// excerpts shortens two long values to the place where they start to differ.
func excerpts(before, after string) (string, string) {
	const most, lead = 100, 30
	a, b := []rune(before), []rune(after)
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	excerpt := func(text []rune) string {
		if len(text) == 0 {
			return "(none)"
		}
		if max(len(a), len(b)) > most && same > lead {
			text = append([]rune("…"), text[same-lead:]...)
		}
		if len(text) > most {
			return string(text[:most-1]) + "…"
		}
		return string(text)
	}
	return excerpt(a), excerpt(b)
}
