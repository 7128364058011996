package telnet

import (
	"errors"
	"testing"
	"unsafe"

	"pgregory.net/rapid"
)

type stimulus string

const (
	gotYesAgree  stimulus = "receive WILL, agreeing"
	gotYesRefuse stimulus = "receive WILL, refusing"
	gotNo        stimulus = "receive WONT"
	askOn        stimulus = "ask to enable"
	askOff       stimulus = "ask to disable"
	askOnNow     stimulus = "ask to enable, queue off"
	askOffNow    stimulus = "ask to disable, queue off"
)

// rfc1143 is section 7 of the RFC, for the remote side.
var rfc1143 = map[stimulus][6]struct {
	from, to State
	send     Command
	err      error
}{
	gotYesAgree: {
		{No, Yes, DO, nil},
		{Yes, Yes, 0, nil},
		{WantNo, No, 0, ErrRefusedDisable},
		{WantNoOpposite, Yes, 0, ErrRefusedDisable},
		{WantYes, Yes, 0, nil},
		{WantYesOpposite, WantNo, DONT, nil},
	},
	gotYesRefuse: {
		{No, No, DONT, nil},
		{Yes, Yes, 0, nil},
		{WantNo, No, 0, ErrRefusedDisable},
		{WantNoOpposite, Yes, 0, ErrRefusedDisable},
		{WantYes, Yes, 0, nil},
		{WantYesOpposite, WantNo, DONT, nil},
	},
	gotNo: {
		{No, No, 0, nil},
		{Yes, No, DONT, nil},
		{WantNo, No, 0, nil},
		{WantNoOpposite, WantYes, DO, nil},
		{WantYes, No, 0, nil},
		{WantYesOpposite, No, 0, nil},
	},
	askOn: {
		{No, WantYes, DO, nil},
		{Yes, Yes, 0, ErrRedundant},
		{WantNo, WantNoOpposite, 0, nil},
		{WantNoOpposite, WantNoOpposite, 0, ErrRedundant},
		{WantYes, WantYes, 0, ErrRedundant},
		{WantYesOpposite, WantYes, 0, nil},
	},
	askOff: {
		{No, No, 0, ErrRedundant},
		{Yes, WantNo, DONT, nil},
		{WantNo, WantNo, 0, ErrRedundant},
		{WantNoOpposite, WantNo, 0, nil},
		{WantYes, WantYesOpposite, 0, nil},
		{WantYesOpposite, WantYesOpposite, 0, ErrRedundant},
	},
	askOnNow: {
		{No, WantYes, DO, nil},
		{Yes, Yes, 0, ErrRedundant},
		{WantNo, WantNo, 0, ErrNegotiating},
		{WantNoOpposite, WantNoOpposite, 0, ErrRedundant},
		{WantYes, WantYes, 0, ErrRedundant},
		{WantYesOpposite, WantYes, 0, nil},
	},
	askOffNow: {
		{No, No, 0, ErrRedundant},
		{Yes, WantNo, DONT, nil},
		{WantNo, WantNo, 0, ErrRedundant},
		{WantNoOpposite, WantNo, 0, nil},
		{WantYes, WantYes, 0, ErrNegotiating},
		{WantYesOpposite, WantYesOpposite, 0, ErrRedundant},
	},
}

var mirrored = map[Command]Command{WILL: DO, DO: WILL, WONT: DONT, DONT: WONT}

func (s stimulus) apply(t *Table, side Side, o Option) (Command, error) {
	switch s {
	case askOn, askOff:
		return t.Request(side, o, s == askOn)
	case askOnNow, askOffNow:
		return t.RequestNow(side, o, s == askOnNow)
	}
	return t.Receive(mirrored[side.verb(s != gotNo)], o, s == gotYesAgree)
}

func TestEveryCellForEveryOption(t *testing.T) {
	for stimulus, cells := range rfc1143 {
		for _, cell := range cells {
			for n := range 2 * 256 {
				side, option, send := Side(n/256), Option(n), cell.send
				if side == Local {
					send = mirrored[send]
				}
				var table Table
				table.set(side, option, cell.from)
				sent, err := stimulus.apply(&table, side, option)
				if to := table.State(side, option); to != cell.to || sent != send || !errors.Is(err, cell.err) {
					t.Fatalf("%s, side %d of %v in state %d: got %d, %v, %v; want %d, %v, %v",
						stimulus, side, option, cell.from, to, sent, err, cell.to, send, cell.err)
				}
			}
		}
	}
}

func TestCellsAreIndependent(t *testing.T) {
	states := rapid.SampledFrom([]State{No, Yes, WantNo, WantYes, WantNoOpposite, WantYesOpposite})
	var table Table
	var model [2 * 256]State
	for seed := range 3 * len(model) {
		n := seed * 7 % len(model)
		model[n] = states.Example(seed)
		table.set(Side(n/256), Option(n), model[n])
		for n, want := range model {
			if got := table.State(Side(n/256), Option(n)); got != want {
				t.Fatalf("cell %d is %d, want %d", n, got, want)
			}
		}
	}
}

func TestQueuedRequestOutlivesTheQueue(t *testing.T) {
	var table Table
	_, _ = table.Request(Local, Echo, true)
	_, _ = table.Request(Local, Echo, false)
	_, _ = table.RequestNow(Local, Echo, false)
	if reply, _ := table.Receive(DO, Echo, true); reply != WONT {
		t.Errorf("got %v, want the queued WONT", reply)
	}
}

func TestTableIsSmallAndDoesNotAllocate(t *testing.T) {
	var table Table
	if size := unsafe.Sizeof(table); size > 192 {
		t.Errorf("a Table takes %d bytes", size)
	}
	out := make([]byte, 0, 16)
	if n := testing.AllocsPerRun(100, func() {
		for _, s := range []stimulus{askOn, askOn, askOff, gotYesAgree, gotYesAgree, gotYesRefuse, gotNo} {
			verb, _ := s.apply(&table, Remote, NAWS)
			out = AppendNegotiation(out[:0], verb, NAWS)
		}
	}); n != 0 {
		t.Errorf("negotiating allocates %v times", n)
	}
}
