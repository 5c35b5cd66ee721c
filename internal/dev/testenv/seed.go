package testenv

import (
	"flag"

	_ "pgregory.net/rapid" // defines the flags set below
)

// Property tests take the same cases on every run, unless -rapid.seed says otherwise.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
}
