package telnet

import "errors"

// A Side says who performs an option. Each side is negotiated separately.
type Side uint8

// The two sides, which RFC 1143 calls "us" and "him".
const (
	Local  Side = iota // we send WILL and WONT
	Remote             // we send DO and DONT
)

// A State is one of the four states of RFC 1143, with its queue bit.
type State uint8

// An option is in force only in state Yes. The Opposite states hold a request
// for the opposite, to be made when the peer has answered.
const (
	No              State = 0
	Yes             State = 1
	WantNo          State = 2
	WantYes         State = 3
	WantNoOpposite        = WantNo | opposite
	WantYesOpposite       = WantYes | opposite

	opposite State = 4
)

// The errors of RFC 1143. They are for diagnosis: the Table stays sound.
var (
	// ErrRedundant means that the option is as requested or on its way there.
	ErrRedundant = errors.New("telnet: already in that state or negotiating for it")
	// ErrNegotiating means that RequestNow would have had to queue.
	ErrNegotiating = errors.New("telnet: cannot make a request in the middle of negotiation")
	// ErrRefusedDisable means that the peer answered DONT with WILL, or WONT with DO.
	ErrRefusedDisable = errors.New("telnet: peer refused to disable an option")
)

// A Table negotiates options by the Q method of RFC 1143. It takes 192 bytes,
// three bits for each side of each option, and never allocates. In the zero
// Table every option is off.
//
// Its methods return the verb to send, or zero for none: pass that to
// AppendNegotiation.
type Table struct {
	planes [2][3][256 / 8]byte // by side, bit of the State, and option
}

// State returns the state of one side of an option.
func (t *Table) State(side Side, o Option) State {
	var s State
	for bit := range t.planes[side] {
		s |= State(t.planes[side][bit][o/8]>>(o%8)&1) << bit
	}
	return s
}

func (t *Table) set(side Side, o Option, s State) {
	for bit := range t.planes[side] {
		cell := &t.planes[side][bit][o/8]
		*cell = *cell&^(1<<(o%8)) | byte(s>>bit&1)<<(o%8)
	}
}

// Enabled reports whether one side of an option is in force.
func (t *Table) Enabled(side Side, o Option) bool { return t.State(side, o) == Yes }

// Request asks to enable or disable one side of an option. In the middle of a
// negotiation for the opposite, it queues the request.
func (t *Table) Request(side Side, o Option, enable bool) (Command, error) {
	rest, toward, away := No, WantYes, WantNo
	if !enable {
		rest, toward, away = Yes, WantNo, WantYes
	}
	switch t.State(side, o) {
	case rest:
		t.set(side, o, toward)
		return side.verb(enable), nil
	case away:
		t.set(side, o, away|opposite)
	case toward | opposite:
		t.set(side, o, toward)
	default:
		return 0, ErrRedundant
	}
	return 0, nil
}

// RequestNow is Request with the queue switched off: it returns ErrNegotiating
// where that would queue. A request that is already queued is still honoured.
func (t *Table) RequestNow(side Side, o Option, enable bool) (Command, error) {
	if s := t.State(side, o); enable && s == WantNo || !enable && s == WantYes {
		return 0, ErrNegotiating
	}
	return t.Request(side, o, enable)
}

// Receive takes the peer's WILL, WONT, DO or DONT, and ignores any other verb.
// If the peer is asking to enable the option, agree decides the answer.
func (t *Table) Receive(verb Command, o Option, agree bool) (Command, error) {
	switch verb {
	case WILL:
		return t.receiveEnable(Remote, o, agree)
	case DO:
		return t.receiveEnable(Local, o, agree)
	case WONT:
		return t.receiveDisable(Remote, o), nil
	case DONT:
		return t.receiveDisable(Local, o), nil
	}
	return 0, nil
}

func (t *Table) receiveEnable(side Side, o Option, agree bool) (Command, error) {
	switch t.State(side, o) {
	case No:
		if agree {
			t.set(side, o, Yes)
		}
		return side.verb(agree), nil
	case WantNo:
		t.set(side, o, No)
		return 0, ErrRefusedDisable
	case WantNoOpposite:
		t.set(side, o, Yes)
		return 0, ErrRefusedDisable
	case WantYes:
		t.set(side, o, Yes)
	case WantYesOpposite:
		t.set(side, o, WantNo)
		return side.verb(false), nil
	}
	return 0, nil
}

func (t *Table) receiveDisable(side Side, o Option) Command {
	switch t.State(side, o) {
	case Yes:
		t.set(side, o, No)
		return side.verb(false)
	case WantNoOpposite:
		t.set(side, o, WantYes)
		return side.verb(true)
	case WantNo, WantYes, WantYesOpposite:
		t.set(side, o, No)
	}
	return 0
}

// verb is what we send for or against an option on this side.
func (s Side) verb(enable bool) Command {
	switch {
	case s == Local && enable:
		return WILL
	case s == Local:
		return WONT
	case enable:
		return DO
	}
	return DONT
}
