package relay

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/mudd/mudd/netcore"
)

// fill gives every field a value, so that one added to netcore fails the tests
// until it crosses too.
func fill(v reflect.Value, dice *rand.Rand) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), dice)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), dice)
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), dice)
		fill(v.Index(1), dice)
	case reflect.String:
		v.SetString(strings.Repeat("é\x00", dice.IntN(100)))
	case reflect.Bool:
		v.SetBool(dice.IntN(2) == 0)
	case reflect.Int:
		v.SetInt(dice.Int64N(1 << 16))
	default:
		v.SetUint(dice.Uint64N(sessionMask))
	}
}

func TestEveryFieldCrosses(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		e := filled[netcore.Event](dice)
		e.Via %= netcore.ViaOther + 1 // it shares a byte with the flags
		r := reader{data: appendRecord(nil, &e)}
		if got := r.record(r.byte(), terminals{}); r.err != nil || len(r.data) > 0 || !reflect.DeepEqual(got, e) {
			t.Fatalf("sent %+v\n got %+v, %v", e, got, r.err)
		}
		o := filled[netcore.Output](dice)
		to := o.List
		if dice.IntN(2) == 0 {
			o.Session = 0
		} else {
			o.List, to = nil, []netcore.SessionID{o.Session}
		}
		r = reader{data: appendOutput(nil, &o, to)}
		if got := r.output(netcore.OutputKind(r.byte()), new([]netcore.SessionID)); r.err != nil || len(r.data) > 0 || !reflect.DeepEqual(got, o) {
			t.Fatalf("sent %+v\n got %+v, %v", o, got, r.err)
		}
	}
}

func filled[T any](dice *rand.Rand) (value T) {
	fill(reflect.ValueOf(&value).Elem(), dice)
	return value
}

func TestAnotherVersionIsNamed(t *testing.T) {
	data := (&beacon{}).append(nil)
	data[0]++
	if _, err := parseBeacon(data); err == nil || !strings.Contains(err.Error(), "run one release everywhere") {
		t.Error(err)
	}
}

func TestAStreamSurvivesLossRepeatsAndDisorder(t *testing.T) {
	for seed := range uint64(30) {
		dice := rand.New(rand.NewPCG(seed, 3))
		var ends [2]stream
		var toward [2][][]byte
		var sent, got [2][]byte
		for step := 0; step < 2000 || ends[0].backlog()+ends[1].backlog() > 0; step++ {
			if step > 1_000_000 {
				t.Fatalf("seed %d: the stream is stuck", seed)
			}
			i := dice.IntN(2)
			switch s := &ends[i]; dice.IntN(8) {
			case 0:
				if step < 2000 {
					text := strings.Repeat(string(rune('a'+step%26)), dice.IntN(300))
					s.out, sent[i] = appendText(s.out, text), append(sent[i], text...)
				}
			case 1:
				s.tick()
			case 2, 3:
				if p, ok := s.next(1 + dice.IntN(400)); ok {
					for range []int{0, 1, 1, 1, 2}[dice.IntN(5)] {
						toward[1-i] = append(toward[1-i], p.append(nil))
					}
				}
			default:
				if len(toward[i]) == 0 {
					continue
				}
				at := dice.IntN(min(2, len(toward[i])))
				toward[i][0], toward[i][at] = toward[i][at], toward[i][0]
				p, _ := parsePacket(toward[i][0])
				toward[i] = toward[i][1:]
				s.acknowledge(&p)
				if err := s.receive(&p, func(r *reader, _ uint64) { got[1-i] = append(got[1-i], r.bytes()...) }); err != nil {
					t.Fatal(err)
				}
			}
		}
		if !bytes.Equal(sent[0], got[0]) || !bytes.Equal(sent[1], got[1]) {
			t.Fatalf("seed %d: what came is not what was sent", seed)
		}
	}
}

func TestAStreamSendsOneWindowUntilItIsAcknowledged(t *testing.T) {
	s, total := stream{out: make([]byte, 3*window)}, 0
	for p, ok := s.next(maxPayload); ok; p, ok = s.next(maxPayload) {
		total += len(p.payload)
	}
	if total != window {
		t.Errorf("sent %d bytes", total)
	}
}

// FuzzEnds gives both ends any two payloads, and reads them as messages too.
func FuzzEnds(f *testing.F) {
	dice := rand.New(rand.NewPCG(4, 5))
	for kind := range uint8(netcore.Reword + 1) {
		e, o := filled[netcore.Event](dice), filled[netcore.Output](dice)
		e.Kind, e.Session, o.Kind = netcore.EventKind(kind), 1, netcore.OutputKind(kind)
		f.Add(appendEvent(nil, &e), appendOutput(nil, &o, []netcore.SessionID{1}))
	}
	f.Add([]byte{endRecord, 2, 0, 1, 0}, []byte{givenRecord, 0xff, 1, endRecord, 3, 0, 1, 0})
	f.Fuzz(func(t *testing.T, events, outputs []byte) {
		r := newRig(t)
		r.admit()
		k := r.gateway.link
		_, _ = parseBeacon(events)
		if p, err := parsePacket(outputs); err == nil {
			r.gateway.receivePacket(k, &p)
		}
		if r.gateway.link == k {
			r.gateway.receivePacket(k, &packet{offset: k.received, payload: outputs})
		}
		r.hub.receivePacket(&packet{gateway: r.gateway.id, link: 1, offset: k.sent, payload: events})
		for _, e := range r.hub.events {
			if e.Session&^sessionMask != 1<<sessionBits {
				t.Errorf("a gateway spoke for session %x", e.Session)
			}
		}
		r.gateway.Handle([]netcore.Event{{Kind: netcore.Line, Session: 1}, {Kind: netcore.Closed, Session: 1}})
	})
}
