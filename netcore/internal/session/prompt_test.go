package session

import "testing"

func TestPromptMovesAsItsTableSays(t *testing.T) {
	var m promptMachine
	var delivered bool
	ask := func() { m.ask(Prompt{Kind: LinePrompt, Text: "> "}) }
	answer := func() { delivered = m.answer() }
	resume := func() { m.resume() }
	for i, step := range []struct {
		move                     func()
		want                     promptState
		open, blocked, delivered bool
	}{
		{ask, asking, true, false, false},
		{ask, asking, true, false, false},
		{answer, idle, false, false, true},
		{ask, asking, true, false, false},
		{m.discard, discarding, true, true, false},
		{answer, discarded, false, true, false},
		{resume, idle, false, false, false},
		{ask, asking, true, false, false},
		{m.yield, idle, false, false, false},
		{m.suspend, suspended, false, true, false},
		{resume, idle, false, false, false},
		{m.suspend, suspended, false, true, false},
		{m.cancel, idle, false, false, false},
	} {
		delivered = false
		step.move()
		if m.state != step.want || m.isOpen() != step.open || m.isBlocked() != step.blocked || delivered != step.delivered {
			t.Fatalf("step %d: got %+v, and delivered is %v", i, m, delivered)
		}
	}
}

func TestOnlyTheLatestRequestIsPostponed(t *testing.T) {
	r := newRig(t)
	r.in("DO ECHO DO SGA").ask(SecretPrompt, "P: ").discard().expect("WILL ECHO WILL SGA 'Press Enter to continue. '")
	r.InsteadOfPrompt(func() { t.Error("a request that was replaced ran") })
	r.ask(LinePrompt, "> ").Reword("9hp> ")
	r.expect("")
	r.in("'secret' NL").expect("NL '9hp> '")
}

func TestDiscardingAgainForgetsWhatWasPostponed(t *testing.T) {
	r := newRig(t)
	r.in("DO ECHO DO SGA").ask(SecretPrompt, "P: ").discard().ask(LinePrompt, "> ").Flush()
	r.discard().expect("NL 'Press Enter to continue. '")
	r.in("'secret' NL 'look' NL").expect("NL")
}

func TestLoginTimer(t *testing.T) {
	start := func() *rig {
		r := newRig(t, func(l *Limits) { l.LoginTime = answerTime })
		r.StartLoginTimer()
		return r
	}
	start().wait(answerTime).expect("'You took too long to log in. Goodbye.' NL", "closed")
	r := start()
	r.Admit("alice")
	if r.Deadline() != 0 || r.env.Players() != 1 || r.close().env.Players() != 0 {
		t.Error("an admitted session must have no deadline, and count as a player until it ends")
	}
}
