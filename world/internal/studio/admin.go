package studio

import (
	"strings"
	"time"

	"github.com/mudd/mudd/world/internal/account"
)

// These only list. An admin's buttons act through "command".

// mostListed bounds each list.
const mostListed = 200

func (s *Studio) who(_ caller, args struct{ Filter string }) (any, error) {
	var rows []map[string]any
	for _, p := range s.game.Who() {
		if strings.HasPrefix(strings.ToLower(p.Name), strings.ToLower(args.Filter)) {
			row := map[string]any{"name": p.Name, "role": p.Role, "address": p.Address, "room": p.Location, "idle": p.Idle.Seconds()}
			if key, err := account.KeyOf(p.Name); err == nil && s.game.Sessions.Named(key) != nil {
				row["registered"] = true // the name is an account's or a guest's, and not a script's
			}
			rows = append(rows, row)
		}
	}
	return listing(rows), nil
}

func (s *Studio) bans(_ caller, args struct{ Filter string }) (any, error) {
	var rows []map[string]any
	for _, b := range s.game.Auth.Bans.InForce() {
		if strings.HasPrefix(b.Target, strings.ToLower(args.Filter)) {
			rows = append(rows, map[string]any{"target": b.Target, "reason": b.Reason, "by": b.By, "until": timeOrNil(b.Until)})
		}
	}
	return listing(rows), nil
}

func listing(rows []map[string]any) map[string]any {
	return map[string]any{"items": rows[:min(len(rows), mostListed)], "more": len(rows) > mostListed}
}

// accounts returns a page of them, with no hash or key.
func (s *Studio) accounts(_ caller, args struct{ Filter, After string }) (any, error) {
	found, next, err := s.game.Accounts(args.Filter, args.After, mostListed)
	var rows []map[string]any
	for _, a := range found {
		rows = append(rows, map[string]any{"name": a.Name, "role": a.Role, "areas": a.Areas, "address": a.Address,
			"made": timeOrNil(a.Made), "seen": timeOrNil(a.LastLogin)})
	}
	return map[string]any{"items": rows, "next": next}, err
}

func timeOrNil(t time.Time) any {
	if t.IsZero() {
		return nil
	}
	return t
}
