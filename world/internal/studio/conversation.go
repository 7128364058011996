package studio

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"unicode/utf8"

	"github.com/mudd/mudd/world/internal/account"
	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/source"
)

const (
	messageName = "Mudd.Studio"
	// replyPieceBytes is well under what a session may leave unread, even once it is escaped.
	replyPieceBytes = 48 << 10
	// The limits on a request. A builder's has room for the largest file, escaped.
	maxRequestBytes        = 256 << 10
	maxBuilderRequestBytes = 2 * source.MaxFileBytes
)

// A piece is one GMCP message, in either direction. Each from the page gets one in answer, so
// neither side can run ahead of the other:
//
//	page                     server
//	{id, text, more: true}   {id}                  a request goes on
//	{id, text}               {id, text, more?}     it ends, and the reply starts
//	{id}                     {id, text, more?}     the reply goes on
//
// A new id abandons whatever came before.
type piece struct {
	ID   int    `json:"id"`
	Text string `json:"text,omitempty"`
	More bool   `json:"more,omitempty"`
}

// A conversation is a request or a reply that is part of the way across.
type conversation struct {
	id      int
	request []byte
	reply   []byte // what has yet to be sent
}

func (s *Studio) answer(session *engine.Session, message string) {
	var in piece
	if json.Unmarshal([]byte(message), &in) != nil {
		return
	}
	maps.DeleteFunc(s.conversations, func(other *engine.Session, _ *conversation) bool { return other.Closed() })
	talk := s.conversations[session]
	if talk == nil || talk.id != in.ID {
		talk = &conversation{id: in.ID}
	}
	delete(s.conversations, session)

	c, err := s.identify(session)
	if err == nil {
		err = s.advance(c, talk, in)
	}
	if err != nil {
		talk.request, talk.reply = nil, encodeReply(nil, err)
	}
	out := talk.nextPiece()
	if out.More || talk.request != nil {
		s.conversations[session] = talk
	}
	text, _ := json.Marshal(out) // it holds only plain data
	s.game.Sessions.Answer(session, messageName, string(text), c.account != nil && c.account.Role.Includes(account.Writer))
}

// advance takes in a piece, and runs the request if that was its last.
func (s *Studio) advance(c caller, talk *conversation, in piece) error {
	limit := maxRequestBytes
	if c.account.Role.Includes(account.Builder) {
		limit = maxBuilderRequestBytes
	}
	switch {
	case (in.More || in.Text == "") && !c.account.Role.Includes(account.Writer):
		return errors.New("that needs the role writer")
	case in.Text == "" && talk.reply == nil:
		return errors.New("no reply is under way")
	case in.Text == "":
		return nil
	case len(talk.request)+len(in.Text) > limit:
		return fmt.Errorf("the request is over the limit of %d KiB", limit>>10)
	}
	talk.request, talk.reply = append(talk.request, in.Text...), nil
	if !in.More {
		talk.request, talk.reply = nil, encodeReply(s.run(c, talk.request))
	}
	return nil
}

func encodeReply(result any, err error) []byte {
	var text []byte
	if err == nil {
		text, err = json.Marshal(map[string]any{"result": result})
	}
	if err != nil {
		text, _ = json.Marshal(map[string]string{"error": err.Error()})
	}
	return text
}

// nextPiece takes the next piece off the reply, if there is one.
func (talk *conversation) nextPiece() piece {
	end := min(len(talk.reply), replyPieceBytes)
	for end < len(talk.reply) && !utf8.RuneStart(talk.reply[end]) {
		end--
	}
	text := string(talk.reply[:end])
	talk.reply = talk.reply[end:]
	return piece{talk.id, text, len(talk.reply) > 0}
}
