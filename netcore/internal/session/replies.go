package session

import "github.com/mudd/mudd/telnet"

// A replyBudget cuts short a peer that answers every answer, such as one that
// meets each refusal by asking again. One reply withheld ends such a loop. The
// budget is renewed whenever a prompt is answered.
type replyBudget struct {
	total   uint16
	last    telnet.Option
	running uint8 // replies about last, with none between
}

const (
	maxReplies        = 600 // enough to refuse both sides of every option
	maxRunningReplies = 8
	maxRunningMarks   = 100
)

func (b *replyBudget) allows(o telnet.Option) bool {
	return b.total < maxReplies && (o != b.last || b.running < maxRunningReplies)
}

func (b *replyBudget) spend(o telnet.Option) {
	if o != b.last {
		b.last, b.running = o, 0
	}
	b.total++
	b.running++
}

// answerMark returns the answer to DO TIMING-MARK, which is never withheld. WONT
// serves a client as well as WILL, and stops a peer that meets each WILL with DO.
func (b *replyBudget) answerMark() telnet.Command {
	if b.last != telnet.TimingMark {
		b.last, b.running = telnet.TimingMark, 0
	}
	b.running++
	if b.running > maxRunningMarks {
		b.running = 0
		return telnet.WONT
	}
	return telnet.WILL
}

// endMarks notes a command, such as the IP that a real client's mark follows.
func (b *replyBudget) endMarks() {
	if b.last == telnet.TimingMark {
		b.running = 0
	}
}
