package engine

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/state"
)

const maxTrialDepth = 8

// A Trial is what a function would have done.
type Trial struct {
	Err      error  // why it failed, or why the fence would refuse it
	Waits    string // the function at which it stopped to wait, if it did
	Prompt   string // of the question that it stopped at
	Messages []Message
	Changes  []state.Change
	Records  []string // the other keys of the store that it wrote

	depth int
}

// A Message is text that a Trial would have sent.
type Message struct {
	To   *Session
	Text string
}

// Try calls fn within the task, and then takes back all that it did and asked for.
func (t *Task) Try(l *lua.LState, fn lua.LValue) *Trial {
	e, trial := t.engine, &Trial{depth: 1}
	if t.trial != nil {
		trial.depth += t.trial.depth
	}
	if trial.depth > maxTrialDepth {
		l.RaiseError("the limit is %d trials inside one another", maxTrialDepth)
	}
	e.vm.Charge(l, 1000, 1000)
	diff := trial.run(t, fn)
	trial.Changes = diff.Changes(e.State) // now, so that they hold no entity that the trial made
	return trial
}

func (trial *Trial) run(t *Task, fn lua.LValue) state.Diff {
	e, before := t.engine, *t
	defer func() { // even if the task's budget runs out here
		// A secret is still in the typed line, and may be in what the trial returns.
		before.cause.secret, before.cause.private = t.cause.secret, t.cause.private
		*t = before
	}()
	rollBack, recording := state.Trial(e.State), state.Record(e.State)
	// Nothing is kept, so only a writers' command that starts inside need be judged.
	t.trial, t.cannotWait, t.last, t.fence = trial, "", nil, t.fence.carried()

	result := sandbox.RunInside(e.vm, fn)
	if result.Suspended == nil { // it may have tried to wait where it could not
		trial.Waits, trial.Prompt = "", ""
	}
	if result.Err != nil {
		trial.Err = result.Err
	} else if t.fence.since != nil || t.fence.refusal != nil {
		trial.Err = t.Fence().finish(true)
	}
	diff := recording.Diff()
	trial.Records = slices.DeleteFunc(recording.OtherKeys(), isStepKey)
	trial.takeMessages(t, t.messages[len(before.messages):], t.recipients[len(before.recipients):])
	rollBack()
	return diff
}

// takeMessages keeps the text among messages, which no longer count as sent.
func (trial *Trial) takeMessages(t *Task, messages []message, recipients []*Session) {
	for _, m := range messages {
		to := recipients[:m.recipients]
		recipients = recipients[m.recipients:]
		for _, s := range to {
			s.sent -= sizeOf(m.Output)
		}
		if m.All {
			to = t.Online()
		}
		if m.Kind == netcore.Text || m.Kind == netcore.Preformatted {
			for _, s := range to {
				trial.Messages = append(trial.Messages, Message{s, m.Text})
			}
		}
	}
}
