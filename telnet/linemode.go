package telnet

import "fmt"

// A Mode is the mask of a LINEMODE MODE message. It is zero until one is sent.
type Mode byte

// The bits of a Mode.
const (
	ModeEdit        Mode = 1 << iota // the client edits and sends whole lines
	ModeTrapSignals                  // it sends IP and the like for their keys
	ModeAck                          // this is an answer, never to be answered
	ModeSoftTab                      // it expands tabs
	ModeLiteralEcho                  // it echoes control characters as they are
)

// A LinemodeKind says which part of RFC 1184 a message belongs to.
type LinemodeKind byte

// The kinds of LINEMODE message.
const (
	LinemodeMode LinemodeKind = 1 + iota
	LinemodeForwardMask
	LinemodeSLC
)

// A LinemodeMessage is one LINEMODE subnegotiation.
type LinemodeMessage struct {
	Kind LinemodeKind
	Mode Mode    // for LinemodeMode
	Verb Command // WILL, WONT, DO or DONT, for LinemodeForwardMask
	// Data is the triplets of LinemodeSLC, or the mask that follows DO: up to 32
	// bytes, a bit for each character that ends a line, high bit first.
	Data []byte
}

// ParseLinemode reads a LINEMODE message. Its Data points into data.
func ParseLinemode(data []byte) (LinemodeMessage, error) {
	switch {
	case len(data) == 2 && LinemodeKind(data[0]) == LinemodeMode:
		return LinemodeMessage{Kind: LinemodeMode, Mode: Mode(data[1])}, nil
	case len(data)%3 == 1 && LinemodeKind(data[0]) == LinemodeSLC:
		return LinemodeMessage{Kind: LinemodeSLC, Data: data[1:]}, nil
	case len(data) >= 2 && len(data) <= 2+32 && LinemodeKind(data[1]) == LinemodeForwardMask:
		if verb := Command(data[0]); verb >= WILL && verb <= DONT {
			return LinemodeMessage{Kind: LinemodeForwardMask, Verb: verb, Data: data[2:]}, nil
		}
	}
	return LinemodeMessage{}, fmt.Errorf("%w: LINEMODE is not a whole MODE, FORWARDMASK or SLC", ErrMalformed)
}

// AppendLinemode appends a LINEMODE message.
func AppendLinemode(dst []byte, m LinemodeMessage) []byte {
	dst = appendStart(dst, Linemode)
	switch m.Kind {
	case LinemodeMode:
		dst = AppendData(dst, []byte{byte(m.Kind), byte(m.Mode)})
	case LinemodeForwardMask:
		dst = AppendData(append(dst, byte(m.Verb), byte(m.Kind)), m.Data)
	case LinemodeSLC:
		dst = AppendData(append(dst, byte(m.Kind)), m.Data)
	}
	return appendEnd(dst)
}

const (
	slcFunctions = 30
	slcNoSupport = 0
	slcValue     = 2
	slcDefault   = 3
	slcLevel     = 3 // masks the three above
	slcAck       = 128
)

// An SLCTable is a server's side of Set Local Characters: which key the client
// uses for each editing function. It has no keys of its own, and accepts the
// client's.
type SLCTable struct {
	keys [1 + slcFunctions]slcKey
}

type slcKey struct{ flags, value byte }

// AppendAnswer takes the client's triplets and appends the answer, if any is due.
func (t *SLCTable) AppendAnswer(dst, triplets []byte) []byte {
	var answer []byte
	listed := false
	for ; len(triplets) >= 3; triplets = triplets[3:] {
		function, key := triplets[0], slcKey{triplets[1] &^ slcAck, triplets[2]}
		level, acked := key.flags&slcLevel, triplets[1]&slcAck != 0
		switch {
		case function == 0:
			if !listed && (level == slcDefault || level == slcValue) {
				answer, listed = t.list(answer, level == slcDefault), true
			}
		case function > slcFunctions:
			if level != slcNoSupport && !acked {
				answer = append(answer, function, slcNoSupport, 0)
			}
		case key == t.keys[function]:
		case acked: // when changes cross, the client's request stands
			if level != t.keys[function].flags&slcLevel {
				t.keys[function] = key
			}
		case level == slcDefault:
			t.keys[function] = slcKey{}
			answer = append(answer, function, slcNoSupport, 0)
		default:
			t.keys[function] = key
			answer = append(answer, function, key.flags|slcAck, key.value)
		}
	}
	if answer == nil {
		return dst
	}
	return AppendLinemode(dst, LinemodeMessage{Kind: LinemodeSLC, Data: answer})
}

// list appends the whole table. A function with no key goes as DEFAULT, since
// NOSUPPORT would disable it in the client.
func (t *SLCTable) list(dst []byte, reset bool) []byte {
	if reset {
		*t = SLCTable{}
	}
	for function := byte(1); function <= slcFunctions; function++ {
		key := t.keys[function]
		if key.flags&slcLevel == slcNoSupport {
			key = slcKey{flags: slcDefault}
		}
		dst = append(dst, function, key.flags, key.value)
	}
	return dst
}
