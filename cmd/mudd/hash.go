package main

import (
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/mudd/mudd/world"
)

const hashCommandName = "hash-passwords"

// hashCommand is what a server runs, beside itself, while people are logging in.
func hashCommand() *cobra.Command {
	return &cobra.Command{
		Use:    hashCommandName,
		Hidden: true,
		RunE:   func(*cobra.Command, []string) error { return world.HashPasswords(os.Stdin, os.Stdout) },
	}
}

func hashCommandLine() []string {
	if runtime.GOOS == "linux" {
		return []string{"/proc/self/exe", hashCommandName} // this version, even if the file has been replaced
	}
	self, _ := os.Executable() // if it is not found, the server does the work itself
	return []string{self, hashCommandName}
}
