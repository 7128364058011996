// Package door runs outside programs for players, as a BBS runs its "doors".
//
// A [Launcher] knows the operator's programs and how many runs of each there are.
// Each run (run.go) has a line to its program: a pseudo-terminal (terminal.go), an
// inherited socket (socket.go), a port on loopback (port.go), or a call to a door server
// (remote.go). A drop file (dropfile.go) tells a program who is playing (visit.go). The
// run reaches the player through a [session.Passthrough] (bridge.go), which does all the telnet.
package door
