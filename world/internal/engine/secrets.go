package engine

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/verb"
)

// This file keeps secrets and private words out of failures.
//
// Searching a message for the secret would miss one that the script had cut or changed,
// and would give away one that the message has by chance. So the engine notes only that
// a handler holds a secret, and then reports no part of a message that could be a value.

// withheld stands for the part of a message that is left out.
const withheld = "[withheld: it may quote secret or private text]"

// privateCommands are the first words of the commands whose lines are private in any
// game, whichever file defines them. The setting private_commands adds to them.
var privateCommands = []string{"@claim", "gtell", "mail", "page", "password", "reply", "report", "tell", "whisper"}

// privacy knows the words that start a private line, in the running program.
type privacy struct {
	program *program.Program
	words   map[string]bool
}

func (pv *privacy) of(p *program.Program) map[string]bool {
	if pv.program != p {
		pv.program, pv.words = p, privateWords(p)
	}
	return pv.words
}

func privateWords(p *program.Program) map[string]bool {
	words := map[string]bool{}
	for _, word := range privateCommands {
		words[word] = true
	}
	switch more := p.Settings.RawGetString("private_commands").(type) {
	case *lua.LTable:
		more.ForEach(func(_, word lua.LValue) { words[verb.FirstWord(word.String())] = true })
	case lua.LString:
		words[verb.FirstWord(string(more))] = true
	}
	delete(words, "")
	var translations []string
	for word, verbs := range p.Commands {
		if slices.ContainsFunc(verbs, func(v *verb.Verb) bool { return words[verb.FirstWord(v.Text)] }) {
			translations = append(translations, word)
		}
	}
	for _, word := range translations {
		words[word] = true
	}
	return words
}

// HoldsSecret notes that the handler has been given a secret, which may be in the line that was typed.
func (t *Task) HoldsSecret() { t.cause.secret, t.cause.private = true, true }

// carriesSecret reports whether an event's arguments may have a password in them.
func carriesSecret(event string, args []lua.LValue) bool {
	return event == "login" || event == "gmcp" && strings.HasPrefix(strings.ToLower(args[1].String()), "char.login")
}

// asks notes a question. Before a login, any answer may be a password.
func (c *cause) asks(s *Session, prompt netcore.Output) {
	c.secret = c.secret || prompt.Kind == netcore.SecretPrompt || s.player == nil
	c.answer, c.drafting = "", prompt.Unpaced
	c.typing = prompt.Kind == netcore.Screen && prompt.Unpaced
}

// answered notes who has answered the question, and what.
func (c *cause) answered(s *Session, text string) {
	if s.player != nil && s.player != c.entity() {
		c.subject, c.typed = s.player.Handle(), "" // that line was someone else's
	}
	if !c.secret && !c.drafting {
		c.answer = text
	}
}

// isUnclaimed reports whether it is not known which command the typed line is. It may
// have been on its way to any, by an alias or an abbreviation.
func (c *cause) isUnclaimed() bool { return c.verb == nil || c.verb.Word() == "" }

// isSecret reports whether the handler may hold text that no report may quote.
func (c *cause) isSecret(e *Engine) bool {
	return c.secret || c.drafting || c.isUnclaimed() && looksPrivate(e, c.typed) || looksPrivate(e, c.answer)
}

// looksPrivate reports whether a line has more after a private command, or after the start of one.
func looksPrivate(e *Engine, line string) bool {
	if len(strings.Fields(line)) < 2 {
		return false
	}
	start := verb.FirstWord(line)
	for word := range e.privacy.of(e.Scripts.program) {
		if strings.HasPrefix(word, start) {
			return true
		}
	}
	return false
}

// showable returns what builders may see of the typed line and the answer.
func (c *cause) showable(e *Engine) (typed, answer string) {
	typed = c.typed
	if words := strings.Fields(typed); len(words) > 1 && (c.private || c.isUnclaimed()) {
		typed = words[0] + " ..."
	}
	if !c.isSecret(e) {
		answer = c.answer
	}
	return quote(typed), quote(answer)
}

// conceal returns a copy of a failure that quotes no value. A traceback has none to begin with.
func conceal(p *program.Program, failure *sandbox.Error) *sandbox.Error {
	safe := &sandbox.Error{File: failure.File, Line: failure.Line, Message: failure.Impersonal(), Traceback: failure.Traceback, Limit: failure.Limit}
	if safe.Message != failure.Message {
		safe.Message += withheld
	}
	// The place of an error that was thrown again is read from its message.
	if _, isFile := p.Tree[safe.File]; !isFile && !strings.Contains(safe.Traceback, "\t"+safe.File+":") {
		safe.File, safe.Line = "", 0
	}
	return safe
}
