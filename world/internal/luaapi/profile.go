package luaapi

import (
	"errors"
	"fmt"

	"github.com/mudd/mudd/world/internal/state"
)

const (
	defaultProfileSeconds = 60
	maxProfileSeconds     = 3600
	defaultProfileRows    = 10
	maxProfileRows        = 100
)

// profile binds the profiler.
type profile struct{ *API }

func (a profile) register() {
	a.addToMud(a.inGame("mud.", a.bind(map[string]Function{"profile": a.latest, "start_profile": a.start, "stop_profile": a.stop})))
}

// start is mud.start_profile.
func (a profile) start(c *Call) (any, error) {
	length := float64(defaultProfileSeconds)
	if c.Has(1) {
		length = c.Number(1)
	}
	if !(length >= 1 && length <= maxProfileSeconds) {
		return nil, fmt.Errorf("a profile lasts from 1 to %d seconds", maxProfileSeconds)
	}
	c.Charge(1000, 1000)
	a.task.Profiler().Start(state.Seconds(length))
	return results{}, nil
}

// stop is mud.stop_profile.
func (a profile) stop(*Call) (any, error) {
	a.task.Profiler().Stop()
	return results{}, nil
}

// latest is mud.profile.
func (a profile) latest(c *Call) (any, error) {
	order, limit := "instructions", defaultProfileRows
	if c.Has(1) {
		order = c.String(1)
	}
	if c.Has(2) {
		limit = min(max(c.Int(2), 1), maxProfileRows)
	}
	if order != "instructions" && order != "bytes" {
		return nil, errors.New(`a profile is in order of "instructions" or "bytes"`)
	}
	c.Charge(10*a.task.Profiler().Rows(), 0)
	p := a.task.Profiler().Latest(order == "bytes", limit)
	if p == nil {
		return nil, nil
	}
	result := map[string]any{"began": seconds(p.Began), "ends": seconds(p.Ends), "running": p.Running, "revision": p.Revision,
		"tasks": p.Total.Runs, "instructions": p.Total.Instructions, "bytes": p.Total.Bytes}
	for name, rows := range p.Tables {
		list := []any{}
		for _, r := range rows {
			list = append(list, withOptional(map[string]any{"name": r.Name, "file": r.File, "line": r.Line, "runs": r.Runs, "rest": r.Rest},
				map[string]any{"instructions": r.Instructions, "bytes": r.Bytes}))
		}
		result[name] = list
	}
	return result, nil
}

// withOptional returns always, with those of optional that are not "", 0 or false.
func withOptional(optional, always map[string]any) map[string]any {
	for name, value := range optional {
		if value != "" && value != 0 && value != false {
			always[name] = value
		}
	}
	return always
}
