package session

import (
	"fmt"
	"slices"
	"testing"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/telnet"
)

// A fakeOwner lists the calls that it gets.
type fakeOwner struct {
	t           *testing.T
	calls       []string
	clientEdits bool
}

func (o *fakeOwner) note(call ...any) { o.calls = append(o.calls, fmt.Sprint(call...)) }

func (o *fakeOwner) Type(data []byte) Receipt {
	o.note("type ", string(data))
	return Receipt{Accepted: len(data)}
}

func (o *fakeOwner) Press(command telnet.Command) (Receipt, bool) {
	o.note("press ", command)
	return Receipt{}, command == telnet.IP
}

func (o *fakeOwner) Resize(width, height int)          { o.note("resize ", width, height) }
func (o *fakeOwner) SetClientEdits(edits bool)         { o.clientEdits = edits }
func (o *fakeOwner) Hold(text string, _ render.Layout) { o.note("hold ", text) }
func (o *fakeOwner) Close()                            { o.note("close") }

func (o *fakeOwner) expect(calls ...string) {
	o.t.Helper()
	if !slices.Equal(o.calls, calls) {
		o.t.Fatalf("the owner got %q, want %q", o.calls, calls)
	}
	o.calls = nil
}

var cooked = Modes{Echo: true, Lines: true, Signals: true, FlowControl: true, AnyKeyResumes: true}

func (r *rig) passTo(o *fakeOwner, modes Modes) (p *Passthrough) {
	r.InsteadOfPrompt(func() { p = StartPassthrough(&r.Session, o, render.Latin1, modes) })
	return p
}

func TestPassthroughTakesThePlaceOfPrompts(t *testing.T) {
	r, o := newRig(t), &fakeOwner{t: t}
	r.in("WILL NAWS 'ahead' NL").expect("")
	p := r.passTo(o, cooked)
	r.expect("WILL ECHO WILL SGA")
	o.expect("type ahead\r")

	r.in("DO ECHO DO SGA 'é' 0d 00 IP AYT SB NAWS 00 64 00 1e SE").show("News.").ask(LinePrompt, "> ").expect("'[Yes]' NL", "terminal")
	o.expect("type \xe9\r", "press IP", "press AYT", "resize 100 30", "hold News.")

	p.Write([]byte("\xe9\r.\x1b[1m"), cooked)
	r.expect("'é' 0d 00 '.' 1b '[1m'")
	p.Finish()
	r.expect("1b '[0m' 1b '[?25h' NL WONT ECHO WONT SGA '> ' GA")
	o.expect("close")
	if p.Active() || o.clientEdits {
		t.Error("it must be over, and have left editing to its owner")
	}
}

func TestPassthroughTellsALinemodeClientItsModes(t *testing.T) {
	r, o := newRig(t), &fakeOwner{t: t}
	r.in("WILL LINEMODE WILL FLOW SB LINEMODE 01 07 SE").Flush()
	p := r.passTo(o, cooked)
	r.expect("")
	p.Write(nil, Modes{ExpandTabs: true})
	r.expect("WILL ECHO SB LINEMODE 01 08 SE SB FLOW 00 SE SB FLOW 03 SE")
	if !o.clientEdits {
		t.Error("the owner was not told that the client edits")
	}
}

func TestAPasswordInAPassthroughIsDiscarded(t *testing.T) {
	r, o := newRig(t), &fakeOwner{t: t}
	r.in("WONT NAWS").passTo(o, Modes{Lines: true})
	r.in("DO ECHO DO SGA").Flush()
	r.discard().ask(LinePrompt, "> ").expect("WONT SGA 'Press Enter to continue. ' GA")
	r.in("'hunter2' NL").expect("NL WONT ECHO '> ' GA")
	o.expect("type ", "close")
}

func TestPassthroughEndsSoonAfterTheLastInput(t *testing.T) {
	r, o := newRig(t), &fakeOwner{t: t}
	r.passTo(o, cooked)
	r.EndInput()
	r.wait(passthroughAnswerTime).expect("", "closed")
	o.expect("type ", "close")
}
