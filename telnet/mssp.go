package telnet

import (
	"maps"
	"slices"
)

const (
	msspVar = 1
	msspVal = 2
)

// AppendMSSP appends a server's facts, sorted by name, which are due as soon as
// the client says DO. The standard requires NAME, PLAYERS and UPTIME, which is
// the Unix time of start-up. Of several values, the last is the default.
func AppendMSSP(dst []byte, facts map[string][]string) []byte {
	dst = appendStart(dst, MSSP)
	for _, name := range slices.Sorted(maps.Keys(facts)) {
		if len(facts[name]) > 0 {
			dst = appendField(append(dst, msspVar), name)
		}
		for _, value := range facts[name] {
			dst = appendField(append(dst, msspVal), value)
		}
	}
	return appendEnd(dst)
}
