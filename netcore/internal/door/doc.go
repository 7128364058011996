// Package door runs outside programs for players, as a BBS runs its "doors".
//
// A [Launcher] knows the operator's programs and how many runs of each there are.
// Each run (run.go) has a pseudo-terminal (terminal.go) and a drop file that tells
// the program who is playing (program.go). It reaches the player through a
// [session.Passthrough] (bridge.go), which does all the telnet.
package door
