package zmodem

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"testing"
	"time"
)

type memory struct {
	bytes.Buffer
	whole bool
}

func (m *memory) Kept() (int64, uint32, error) {
	return int64(m.Len()), crc32.ChecksumIEEE(m.Bytes()), nil
}
func (m *memory) Restart() error           { m.Reset(); return nil }
func (m *memory) Finish() error            { m.whole = true; return nil }
func (*memory) Close()                     {}
func (m *memory) inbox(string, int64) Sink { return m }

// A wire is one end of a line, which may spoil some of what it sends.
type wire struct {
	in, out chan []byte
	spoil   map[int]bool // by the number of the write
	writes  int
	sent    []byte
}

func (w *wire) Read(wait time.Duration) ([]byte, error) {
	select {
	case data := <-w.in:
		return data, nil
	case <-time.After(wait):
		return nil, nil
	}
}

func (w *wire) Write(data []byte) error {
	data, w.sent = bytes.Clone(data), append(w.sent, data...)
	if w.writes++; w.spoil[w.writes] {
		data[len(data)/2] ^= 1
	}
	w.out <- data
	return nil
}

var brisk = Patience{Retry: 200 * time.Millisecond, Start: time.Minute, Stall: time.Minute}

func transfer(t testing.TB, data []byte, into *memory, spoil map[int]bool) (sender, receiver *wire) {
	there, back := make(chan []byte, 1000), make(chan []byte, 1000)
	sender, receiver = &wire{in: back, out: there, spoil: spoil}, &wire{in: there, out: back}
	received := make(chan error)
	go func() { received <- Receive(receiver, brisk, into.inbox) }()
	taken, err := Send(sender, brisk, []File{{Name: "a", Size: int64(len(data)), Data: bytes.NewReader(data)}})
	if err = errors.Join(err, <-received); err != nil || !taken[0] || !into.whole || !bytes.Equal(into.Bytes(), data) {
		t.Fatalf("%v; %d of %d bytes came", err, into.Len(), len(data))
	}
	return sender, receiver
}

func TestErrorsAndResuming(t *testing.T) {
	data := make([]byte, 300_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	transfer(t, data, &memory{}, map[int]bool{2: true, 5: true, 6: true, 9: true})

	same, other := &memory{}, &memory{}
	same.Write(data[:290_000])
	other.WriteString("the start of another file")
	if sender, _ := transfer(t, data, same, nil); len(sender.sent) > 20_000 {
		t.Errorf("resuming took %d bytes", len(sender.sent))
	}
	transfer(t, data, other, nil)
}

// A recording says its bytes, and then ends or is silent.
type recording struct {
	left []byte
	end  error
}

func (r *recording) Read(time.Duration) ([]byte, error) {
	if len(r.left) == 0 {
		return nil, r.end
	}
	part := r.left[:min(len(r.left), 100)]
	r.left = r.left[len(part):]
	return part, nil
}

func (*recording) Write([]byte) error { return nil }

func TestEndings(t *testing.T) {
	frame := func(k kind) string {
		var w writer
		w.writeHex(header{kind: k})
		return string(w.out)
	}
	for said, want := range map[string]error{"look\r\n": ErrSilent, "q\r\n": ErrCancelled, "\x03": ErrCancelled,
		frame(zrqinit) + "\x03": ErrStalled, frame(zrqinit) + Cancel: ErrCancelled, frame(zcommand): ErrCommand} {
		patience := Patience{Retry: time.Millisecond, Start: 200 * time.Millisecond, Stall: 200 * time.Millisecond}
		if err := Receive(&recording{left: []byte(said)}, patience, nil); !errors.Is(err, want) {
			t.Errorf("%q ended with %v, not %v", said, err, want)
		}
	}
}

func FuzzPeer(f *testing.F) {
	data := bytes.Repeat([]byte("\x18\xff\r\x11text"), 200)
	sender, receiver := transfer(f, data, &memory{}, nil)
	f.Add(sender.sent, false)
	f.Add(receiver.sent, false)
	f.Add([]byte("\x01\x00\x04\x00\x03\x09\x00\x00\x00\x00\x04\x00\x00\x00\x00\x0a\x00\x00\x00\x00\x0b\x05\x00\x00\x00"), true)
	f.Fuzz(func(t *testing.T, said []byte, sealed bool) {
		if sealed { // as headers with sound CRCs, which mutation alone would never make
			var w writer
			for ; len(said) >= 5; said = said[5:] {
				h := header{kind(said[0] % 20), uint32(said[1]) | uint32(said[2])<<8 | uint32(said[4])<<24}
				if w.writeBinary(h); h.kind == zfile || h.kind == zdata || h.kind == zsinit {
					w.writeSubpacket(said[:5], endFrame+said[3]%4)
				}
			}
			said = w.out
		}
		into := &memory{}
		_ = Receive(&recording{said, io.EOF}, UsualPatience, into.inbox)
		taken, _ := Send(&recording{said, io.EOF}, UsualPatience, []File{{Size: int64(len(data)), Data: bytes.NewReader(data)}})
		if into.Len() > len(said) || len(taken) > 1 {
			t.Errorf("%d bytes made a file of %d, and %d answers", len(said), into.Len(), len(taken))
		}
	})
}
