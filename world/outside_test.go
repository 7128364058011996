package world_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/world"
)

func TestWebhookFiguresAndAReceiverThatHangs(t *testing.T) {
	t.Parallel()
	hanging := make(chan struct{})
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch body, _ := io.ReadAll(r.Body); string(body) {
		case `{"is":"bad"}`:
			w.WriteHeader(http.StatusBadRequest)
		case `{"is":"slow"}`:
			close(hanging)
			<-r.Context().Done()
		}
	}))
	defer receiver.Close()
	cfg := inTempDir(t, world.Config{
		Starter:  gameOf(`mud.on("request", function(_, data) return mud.webhook("news", data) end)`),
		Webhooks: map[string]string{"news": receiver.URL},
	})
	h := openHost(t, cfg)
	if reply := h.Request(t.Context(), "site", "post", ""); reply.Status != http.StatusServiceUnavailable {
		t.Errorf("before the start: %+v", reply)
	}
	must(t, h.Start(h.server))
	for _, body := range []string{`{"is":"bad"}`, `{"is":"good"}`, `{"is":"slow"}`} {
		if reply := h.Request(t.Context(), "site", "post", body); reply != (world.Reply{Status: http.StatusOK, JSON: "{}"}) {
			t.Errorf("got %+v", reply)
		}
	}
	receive(t, hanging)
	if f := h.Webhooks()[0]; f.Waiting != 1 || f.Oldest.IsZero() || f.Sent != 1 || f.Dropped != 1 || f.Failing || f.LastError != "HTTP 400 Bad Request" {
		t.Errorf("got %+v", f)
	}
	must(t, h.Close())
	if f := openHost(t, cfg).Webhooks()[0]; f.Waiting != 1 {
		t.Errorf("after stopping: %+v", f)
	}
}

func TestARequestThatIsNotOnDiskInTimeStillTakesEffect(t *testing.T) {
	t.Parallel()
	ctx, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	answered := make(chan struct{})
	var h *host
	// The game takes the connection before it starts to save, and is held there.
	h = startHost(t, withModule(t, map[string]world.Function{
		"connect": func(*world.Call) (any, error) {
			h.Handle([]netcore.Event{{Kind: netcore.Opened, Session: 1 << 40, Text: "127.0.0.1", Terminal: &netcore.Terminal{}}})
			return nil, nil
		},
		"hold": func(*world.Call) (any, error) {
			giveUp()
			<-answered
			return nil, nil
		},
	}, `
mud.on("connect", function() m.hold() end)
mud.on("request", function(name)
  if name == "slow" then m.connect() end
  return { number = mud.store("requests"):add(name) }
end)`))
	slow := h.Request(ctx, "site", "slow", "")
	close(answered)
	next := h.Request(t.Context(), "site", "next", "")
	if slow.Status != http.StatusGatewayTimeout || next.JSON != `{"number":2}` {
		t.Errorf("got %+v, and then %+v", slow, next)
	}
}
