package main

import (
	"math"
	"strings"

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

// group makes a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, RunE: needsOneOf}
	cmd.AddCommand(commands...)
	return cmd
}

func needsOneOf(cmd *cobra.Command, _ []string) error {
	var names []string
	for _, command := range cmd.Commands() {
		names = append(names, command.Name())
	}
	return usagef("%s needs one of: %s", cmd.Name(), strings.Join(names, ", "))
}
