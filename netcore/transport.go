package netcore

// A Transport is the way by which a session came in.
type Transport uint8

// The transports.
const (
	ViaTelnet Transport = iota
	ViaTLS
	ViaSSH
	ViaWeb
	ViaRlogin // its Login has been checked already: see package rlogin
	ViaOther  // a Seat whose owner has not said
)

// String returns "telnet", "tls", "ssh", "web", "rlogin" or "other".
func (t Transport) String() string {
	return [...]string{"telnet", "tls", "ssh", "web", "rlogin", "other"}[min(t, ViaOther)]
}
