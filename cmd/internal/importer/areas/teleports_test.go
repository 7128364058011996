package areas

import (
	"slices"
	"testing"
)

func TestDestinations(t *testing.T) {
	w := &World{Rooms: map[int]*Room{100: {}, 200: {}, 300: {}}}
	for script, want := range map[string][]int{
		"if 1\r\n  %teleport% %actor% 200\r\nend\r\nwteleport all 100\n":  {100, 200},
		"%teleport% %self% 100\n* %teleport% all 200\nsay mptrans $n 300": nil,
		"%teleport% %actor% 999\nset gold 100":                            nil,
		"set a 300\nset b 100\nset c 7\n%teleport% %actor% %where%":       {100, 300},
		"%at% 100 %teleport% all 200\n%door% 100 north room 300":          {200, 300},
		"mptrans $n 100\nMPTRANSFER all 100\nmpopenpassage 200 300 1":     {100, 300},
		"mob transfer $n 100\nmob gtransfer $n 200\nmob goto 300":         {100, 200},
	} {
		if got := w.Destinations(&Trigger{Text: script}); !slices.Equal(got, want) {
			t.Errorf("%q leads to %v; want %v", script, got, want)
		}
	}
}
