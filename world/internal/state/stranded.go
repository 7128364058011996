package state

import "github.com/mudd/mudd/world/internal/store"

// Stranded is what is stored under an id that the files no longer define.
type Stranded struct {
	Instances       int      // things of that kind, or rooms dug from it, up to the limit asked for
	Things, Players int      // in the room; those who are offline are not counted
	Changed         bool     // the room has stored fields
	Entrances       []string // a few rooms whose stored exits lead to it
}

// Stranded returns what is stored under an id that was a room's, or else a thing's.
func (s *State) Stranded(id string, room bool, limit int) (st Stranded) {
	if !room {
		st.Instances = len(s.thingsOf(id, "", limit))
		return st
	}
	st.Instances = len(s.scan(store.Range{Prefix: dugPrefix + id + "\x00", Limit: limit, KeysOnly: true}))
	if e := s.room(id); !e.Exists() {
		st.Things, st.Players = e.Things().Count(), e.Players().Count()
		st.Changed = !e.fields.blank()
		for _, neighbour := range s.Entrances(id, 3) {
			st.Entrances = append(st.Entrances, neighbour.ID())
		}
	}
	return st
}

// maxSurveyed bounds how long OfflinePlayers holds up the game.
const maxSurveyed = 20_000

// OfflinePlayers counts, by the id of their location, the players who are offline. In
// a game with very many, it counts only some.
func (s *State) OfflinePlayers() map[string]int {
	counts, blank := map[string]int{}, detached()
	const prefix = BasePlayer + "#"
	for from, seen := "", 0; seen < maxSurveyed; {
		records := s.scan(store.Range{Prefix: entityPrefix + prefix, From: from, Limit: 100})
		if len(records) == 0 {
			break
		}
		for _, r := range records {
			if e := s.entities.get(prefix + r.Key); e == nil {
				_, location := blank.newEntity(prefix + r.Key).decodeHead(&decoder{text: r.Value})
				counts[s.CurrentID(location.id())]++
			} else if !e.present && e.location != nil {
				counts[e.location.ID()]++
			}
		}
		from, seen = records[len(records)-1].Key+"\x00", seen+len(records)
	}
	return counts
}
