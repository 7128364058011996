// Package cmd is the mudd program as a library. A main package that calls [Main]
// has every command and flag of mudd:
//
//	package main
//
//	import "github.com/mudd/mudd/cmd"
//
//	func main() { cmd.Main() }
//
// Modules that are passed to Main add Go functions to Lua; see [world.Module].
//
// The program reports the version of the mudd module that it was built with. To
// report another, build it with
//
//	-ldflags '-X github.com/mudd/mudd/cmd.version=1.2.3'
package cmd

import (
	"fmt"
	"os"

	"github.com/mudd/mudd/cmd/internal/cli"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world"
)

// Main runs the command that the process's arguments name. It returns if the
// command succeeds. Otherwise it prints the error and exits with status 1. Every
// command that loads a game has the modules.
//
// The server runs its own binary again, with other arguments, to hash passwords
// and to restart. So main should read no input and take no port or lock before it
// calls Main.
func Main(modules ...world.Module) {
	base := world.Config{
		Library:     scripts.Library(),
		Starter:     scripts.Starter(),
		Modules:     modules,
		HashCommand: cli.HashCommand(),
	}
	if err := cli.Run(settings.Build{Version: buildVersion(), World: base}); err != nil {
		fmt.Fprintln(os.Stderr, "mudd:", err)
		os.Exit(1)
	}
}
