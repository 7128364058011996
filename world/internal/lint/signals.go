package lint

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/lint/luals"
	"github.com/mudd/mudd/world/internal/outline"
	"github.com/mudd/mudd/world/internal/suggest"
)

// checkSignals finds listeners for signals that nothing sends, and signals that are
// sent under a slip for another's name. The names of the whole library are known, since
// a game may listen for a module that it has left out for now.
func (c *checker) checkSignals() {
	known := maps.Clone(c.library.Sent.Written)
	maps.Copy(known, c.library.Heard.Written)
	for _, call := range c.game.Calls {
		name, written := call.Literal(0)
		switch {
		case !written:
		case call.Name == "signal.on":
			if missing, hint := c.missingName(name, known, c.game.Sent); missing {
				if slices.Contains(events(), name) {
					hint = fmt.Sprintf("; it is an event, so write mud.on(%q, ...)", name)
				}
				c.warn(call.Place, "nothing sends the signal %q%s", name, hint)
			}
			if listener := declared().Types["Signals"].Field(name); listener != nil && len(call.Values) > 1 {
				c.checkParams(call.Values[1], listener.Type, false)
			}
		case call.Name == "signal.emit" || call.Name == "signal.ask":
			// A game may well send a signal that nothing needs yet.
			if missing, hint := c.missingName(name, known, c.game.Heard); missing && hint != "" {
				c.warn(call.Place, "nothing listens for the signal %q%s", name, hint)
			}
		}
	}
}

// events returns the names that mud.on takes.
func events() (names []string) {
	for _, overload := range declared().Functions["mud.on"].Choices {
		names = append(names, overload.Field("event").Type.Name)
	}
	return names
}

// checkEvents adds to the loader's error for a signal that is given to mud.on.
func (c *checker) checkEvents() {
	for i, p := range c.problems {
		var name string
		if _, err := fmt.Sscanf(p.Message, "there is no event %q", &name); err != nil || !c.library.Sent.Written[name] && !c.game.Sent.Written[name] {
			continue
		}
		message := fmt.Sprintf("%[1]q is a signal, not an event: write signal.on(%[1]q, ...)", name)
		if near := slices.IndexFunc(events(), func(event string) bool { return strings.HasPrefix(name, event) }); near >= 0 {
			message += fmt.Sprintf("; or did you mean the event %q?", events()[near])
		}
		c.problems[i].Message = message
	}
}

// missingName reports whether a name is neither the library's nor among the game's. If
// the game computes some of its own, only a slip for another name is missing.
func (c *checker) missingName(name string, library map[string]bool, game outline.Names) (missing bool, hint string) {
	if library[name] || game.Written[name] || c.inUnparsed(name) {
		return false, ""
	}
	hint = suggest.Hint(name, slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(library)), maps.Keys(game.Written))))
	if !game.Computed {
		return true, hint
	}
	return hint != "" && !c.game.Quoted[name] && !c.game.Assigned[name] && !c.game.Builds(name), hint
}

// unknownAction says why a step of a quest could never be done, or returns "".
func (c *checker) unknownAction(action string) string {
	own := c.game.Actions
	own.Computed = own.Computed || c.game.Read["action"] // the game may play the steps itself
	if missing, hint := c.missingName(action, libraryActions(), own); missing {
		return fmt.Sprintf(`nothing sends the action %q with the signal "did", so this step cannot be done%s`, action, hint)
	}
	return ""
}

// libraryActions returns the actions that the library sends. They are declared, as it
// computes some of them.
func libraryActions() map[string]bool {
	actions := map[string]bool{}
	for _, choice := range choicesOf(declared().Types["Action"]) {
		if choice.Kind == luals.Word {
			actions[choice.Name] = true
		}
	}
	return actions
}
