package main

import (
	"math"

	"github.com/spf13/cobra"
)

const many = math.MaxInt

// needs checks the number of arguments, and says in words what is missing.
func needs(what string, least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usagef("%s needs %s", cmd.Name(), what)
		case len(args) > most:
			return usagef("%s does not take %q", cmd.Name(), args[most])
		}
		return nil
	}
}

var noArgs = needs("", 0, 0)
