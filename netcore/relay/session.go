package relay

import (
	"slices"
	"strings"

	"github.com/mudd/mudd/netcore"
)

// What a gateway tells players on its own account.
const (
	pauseNotice    = "The game is paused. Stay connected: what you type will run when it is back."
	resumeNotice   = "The game is back."
	unknownNotice  = "Your last command may or may not have run: %.200s"
	questionNotice = "What you were answering was interrupted, and anything typed since was dropped. Please start it again."
	lapsedNotice   = "Your session could not be restored. Please connect again."
	serviceNotice  = "The game has gone away, and this connection cannot wait for it. Please connect again."
	replacedNotice = "Another world has taken this one's place. Please connect again."
	closingNotice  = "This way into the game is shutting down. Please connect again."
)

// Bounds on a session's subscriptions.
const (
	maxSubscriptions     = 128
	maxSubscriptionBytes = 8 << 10
)

// A session is what a gateway needs to announce one to a new run of the world.
type session struct {
	address       string
	via           netcore.Transport
	terminal      *netcore.Terminal
	login         *netcore.Login // until it is admitted
	ticket        string
	subscriptions []netcore.Event

	held     []answer // not yet asked for by this link
	sent     answer   // with the world, which has not prompted since
	sentEnd  uint64   // where that ends in the stream; 0 if there is none
	withheld *netcore.Output

	announced bool // on this link
	asked     bool // the world is waiting for an answer
	question  bool // the latest prompt was a Question
	inDoor    bool
	binary    bool // the latest door leads to the world
	// fenced means that a Returned event is due which the world must not have.
	// Answers before it are dropped, and a prompt is withheld until it.
	fenced    bool
	doubtful  bool // sent may or may not have run, and the player has not been told
	admitted  bool
	returning bool // its ticket has not been honoured yet
	closing   bool
}

type answer struct {
	kind netcore.EventKind
	last bool // nothing was typed ahead; not known of one that was held
	text string
}

// orphan decides the fate of a session's last answer, now that the link has
// ended and at most so many bytes of it were given to the world.
func (s *session) orphan(given uint64) {
	switch {
	case s.sentEnd == 0:
	case s.sent.kind == netcore.Returned:
		s.question = false // the door has been left, and nothing else was asked
	case s.sentEnd > given:
		s.sent.last = false
		s.held = slices.Insert(s.held, 0, s.sent)
	default:
		s.doubtful = true
	}
	if s.inDoor {
		s.fenced, s.question = true, false // the program goes on, and has what is typed
	}
	s.sentEnd, s.withheld, s.announced, s.asked = 0, nil, false, false
}

// subscribe keeps an out-of-band message if it is one that a client sends once
// and expects to be remembered, so that each run of the world gets it.
func (s *session) subscribe(e *netcore.Event) {
	switch name := strings.ToLower(e.Text); {
	case e.Protocol == netcore.MSDP && (name == "report" || name == "unreport" || name == "reset"):
	case e.Protocol == netcore.GMCP && (name == "core.hello" || strings.HasPrefix(name, "core.supports.")):
	default:
		return
	}
	kept := append(slices.DeleteFunc(s.subscriptions, func(old netcore.Event) bool { return old == *e }), *e)
	size := 0
	for _, e := range kept {
		size += len(e.Text) + len(e.JSON)
	}
	for len(kept) > maxSubscriptions || size > maxSubscriptionBytes {
		size -= len(kept[0].Text) + len(kept[0].JSON)
		kept = slices.Delete(kept, 0, 1)
	}
	s.subscriptions = kept
}
