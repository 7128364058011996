// Command mudbench puts a bounded load of players on a game, and reports how it
// copes. docs/performance.md explains the figures.
package main

import "github.com/mudd/mudd/cmd/internal/bench"

func main() { bench.Main() }
