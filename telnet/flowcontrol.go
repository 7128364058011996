package telnet

// A Flow tells a client how to treat XON and XOFF typed at its terminal.
type Flow byte

// The messages of RFC 1372. Only the side that sent DO may send them.
const (
	FlowOff        Flow = iota // pass both on to the server
	FlowOn                     // obey them locally
	FlowRestartAny             // any key ends a pause
	FlowRestartXON             // only XON does
)

// AppendFlowControl appends a TOGGLE-FLOW-CONTROL message.
func AppendFlowControl(dst []byte, f Flow) []byte {
	return AppendSubnegotiation(dst, FlowControl, []byte{byte(f)})
}
