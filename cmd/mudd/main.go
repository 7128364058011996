// Command mudd hosts a MUD or BBS, and holds the tools for building and running one.
package main

import "github.com/mudd/mudd/cmd"

func main() { cmd.Main() }
