package health

import (
	"fmt"
	"time"

	"github.com/mudd/mudd/world"
)

// A Webhook is the queue of messages for one.
type Webhook struct {
	Name    string `json:"name" label:"webhook"`
	Waiting int    `json:"waiting" metric:"waiting" help:"Messages that wait for each webhook."`
	Sent    int    `json:"sent" metric:"sent_total" help:"Messages that each webhook has taken."`
	Dropped int    `json:"dropped" metric:"dropped_total" help:"Messages that each webhook will never get."`
	Failing bool   `json:"failing" metric:"failing" help:"1 from a webhook's failure until its next success."`
	Error   string `json:"error,omitempty"` // the last

	Oldest time.Time `json:"oldest,omitzero"` // when the first that waits was posted
}

func webhooksOf(all []world.WebhookStats) []Webhook {
	webhooks := []Webhook{}
	for _, w := range all {
		webhooks = append(webhooks, Webhook{w.Name, w.Waiting, w.Sent, w.Dropped, w.Failing, w.LastError, w.Oldest})
	}
	return webhooks
}

func (w Webhook) String() string {
	text := fmt.Sprintf("%d sent, %d waiting, %d dropped", w.Sent, w.Waiting, w.Dropped)
	if w.Failing {
		text += "; FAILING"
	}
	return text
}
