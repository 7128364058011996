package transcript

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/game"
	"github.com/mudd/mudd/world/internal/webhook"
)

// A webhook has a screen, as a player does, under its name after this.
const webhookPrefix = "webhook "

var webhookLine = regexp.MustCompile(`^([^\s:!]+)(?:([:!])\s*(.+)|\s+(down|up))$`)

// parseWebhook reads what follows the word "webhook".
func parseWebhook(rest string) (s step, problem string) {
	match := webhookLine.FindStringSubmatch(rest)
	switch {
	case match == nil:
		return s, `write "webhook name: sent", "webhook name! not sent", "webhook name down" or "webhook name up"`
	case !webhook.IsName(match[1]):
		return s, "a webhook's name is " + webhook.NameRule
	case match[2] == ":":
		return step{action: sees, who: webhookPrefix + match[1], text: match[3]}, ""
	case match[2] == "!":
		return step{action: doesNotSee, who: webhookPrefix + match[1], text: match[3]}, ""
	}
	return step{action: outage, who: webhookPrefix + match[1], text: match[4]}, ""
}

// outsider returns the screen of a webhook, or of someone who makes requests.
func (r *runner) outsider(who string) *player {
	if r.players[who] == nil {
		r.players[who] = newPlayer(who, 0)
	}
	return r.players[who]
}

// deliver puts on the webhooks' screens what a server would now send them.
func (r *runner) deliver() error {
	for _, name := range r.game.Queues.Names() {
		if waiting, _ := r.game.Queues.Backlog(name); waiting == 0 || r.outsider(webhookPrefix+name).down {
			continue
		}
		err := r.game.Transact(func(t *engine.Task) error {
			r.outsider(webhookPrefix + name).screen += strings.Join(t.Webhooks().Take(name), "\n") + "\n"
			return nil
		})
		if err != nil {
			return err
		}
	}
	return r.showFTN()
}

// ask plays a request, or a fetch of the public status, and shows the reply to whoever asked.
func (r *runner) ask(s step) error {
	for _, p := range r.players {
		p.forget()
	}
	show := func(reply game.Reply) { r.outsider(s.who).screen += fmt.Sprintln(reply.Status, reply.JSON) }
	if s.action == status {
		r.game.PublicStatus(show)
	} else {
		name, body := cut(s.text)
		r.game.Request(s.who, name, body, show)
	}
	if err := r.game.RunUntilIdle(); err != nil {
		return err
	}
	return r.replyAsClients()
}
