package packet

import (
	"archive/zip"
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"
)

var (
	here, there = Address{21, 1, 142, 0}, Address{2, 5020, 7, 3}
	noon        = time.Date(2030, time.January, 2, 12, 0, 0, 0, time.UTC)
)

func TestLettersComeBackFromAPacket(t *testing.T) {
	for text, label := range map[string]string{"plain": "CP437 2", "Grüße ░ così": "CP437 2", "Привет ✓": "UTF-8 4"} {
		sent := Letter{From: text, To: "Night Owl", Subject: text, Text: text + "\n\nend", Origin: there, Dest: Address{21, 1, 142, 9},
			ID: "2:5020/7.3 0000abcd", Reply: "x 1", Time: noon}
		h := Header{From: there, To: here, Password: "EIGHTCHR"}
		data := Write(h, noon, Compose(sent, "", "CP437").Pack())
		if got, err := ReadHeader(data); err != nil || got != h {
			t.Errorf("got %v, %v", got, err)
		}
		m, _, err := Unpack(data[headerBytes:])
		if got := Parse(m, h, "CP866").Letter; err != nil || got != sent || !strings.Contains(m.Text, "\x01CHRS: "+label+"\r") {
			t.Errorf("got %+v, %v from %q", got, err, m.Text)
		}
	}
}

func TestOtherKindsOfHeader(t *testing.T) {
	for name, patch := range map[string]map[int]uint16{
		"FSC-0048": {20: 0xffff, 38: 5020},
		"FSC-0045": {4: 3, 6: 0, 16: 2, 40: 0, 44: 0, 50: 0},
	} {
		data := Write(Header{From: there, To: here}, noon)
		for at, word := range patch {
			order.PutUint16(data[at:], word)
		}
		if h, err := ReadHeader(data); err != nil || h.From != there || h.To != here {
			t.Errorf("%s: got %v, %v", name, h, err)
		}
	}
}

func TestReadingAndForwardingOthersEchomail(t *testing.T) {
	p := Parse(Message{Date: "Wed  2 Jan 30 08:30", From: "\x8f\x1b[31m  \n\xa5\xe2\xef", Attributes: 0xffff,
		Text: "AREA: ru.test\r\n\x01CHRS: +7_FIDO 2\r\x01TZUTC: -0330\r\x8d\xa5\xe2\x1b[2J\x07\x1b]8;;send:quit\x07\rSEEN-BY: 9/9\r" +
			" * Origin: (1:1/1) Home (2:5020/7.3@fidonet)\rSEEN-BY: 5020/7 8 1/100\r\x01PATH: 5020/7\r"}, Header{}, "CP437")
	if p.Echo != "RU.TEST" || p.From != "П етя" || p.Origin != there || !p.Time.Equal(noon) || !strings.HasPrefix(p.Text, "Нет\nSEEN-BY: 9/9\n *") {
		t.Errorf("got %+v", p.Letter)
	}
	m := p.Echoed(here, []Address{{21, 3, 1, 0}, {21, 4, 4, 4}})
	if !strings.HasSuffix(m.Text, "fidonet)\rSEEN-BY: 1/100 142 3/1 5020/7 8\r\x01PATH: 5020/7 1/142\r") || m.Attributes != private {
		t.Errorf("got %q", m.Text)
	}
	var many []NetNode
	for i := range uint16(200) {
		many = append(many, NetNode{60000 + i/7, 60000 + i})
	}
	var back []NetNode
	for _, line := range nodeLines(seenByLabel, many) {
		if len(line) > 79 {
			t.Errorf("too long: %q", line)
		}
		back = appendNodes(back, line[len(seenByLabel):])
	}
	if !slices.Equal(back, many) {
		t.Errorf("got %v", back)
	}
}

func TestHostileBundles(t *testing.T) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for _, h := range []*zip.FileHeader{
		{Name: "bomb.pkt", UncompressedSize64: 1 << 40, CompressedSize64: 4},
		{Name: "liar.pkt", UncompressedSize64: 1, CompressedSize64: 4},
		{Name: "overlap.pkt", UncompressedSize64: 4, CompressedSize64: 1 << 20},
		{Name: "inner.mo0", UncompressedSize64: 4, CompressedSize64: 4},
	} {
		w, _ := archive.CreateRaw(h)
		_, _ = w.Write([]byte("data"))
	}
	w, _ := archive.Create("../../good.PKT")
	_, _ = w.Write([]byte("data"))
	archive.Close()
	var got []string
	for entry := range Unbundle(data.Bytes()) {
		if entry.Err != nil {
			entry.Data = []byte(entry.Err.Error())
		}
		got = append(got, string(entry.Data))
	}
	want := []string{"it would take the bundle past 64 MiB, unpacked", "it cannot be unpacked: zip: not a valid zip file",
		"it overlaps another file, or the end", "it is not a packet, and a bundle may hold nothing else", "data"}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
	if entries := slices.Collect(Unbundle(data.Bytes()[:50])); len(entries) != 1 || !errors.Is(entries[0].Err, ErrCutShort) {
		t.Errorf("got %v", entries)
	}
}

func FuzzPacket(f *testing.F) {
	l := Letter{From: "A", To: "B", Subject: "C", Text: "é", Origin: there, Dest: here, ID: "a 1", Reply: "b 2", Time: noon}
	netmail := Compose(l, "", "CP437")
	l.Echo = "TEST"
	echomail := Parse(Compose(l, "Board", "UTF-8"), Header{}, "CP437").Echoed(there, []Address{here})
	seed := Write(Header{From: there, To: here}, noon, netmail.Pack(), echomail.Pack())
	f.Add(seed)
	f.Add(Bundle("a.pkt", noon, seed))
	f.Fuzz(func(t *testing.T, data []byte) {
		for entry := range Unbundle(data) {
			checkPacket(t, entry.Data)
		}
		checkPacket(t, data)
	})
}

func checkPacket(t *testing.T, data []byte) {
	h, _ := ReadHeader(data)
	for m, err := range Messages(data) {
		if err != nil {
			return
		}
		p := Parse(m, h, "LATIN-1")
		shown := p.Echo + p.From + p.To + p.Subject + p.ID + p.Reply + strings.ReplaceAll(p.Text, "\n", "")
		if !utf8.ValidString(shown) || strings.ContainsFunc(shown, unicode.IsControl) {
			t.Errorf("not plain text: %q", shown)
		}
		for _, onward := range []Message{p.Echoed(here, []Address{there}), p.Routed(here, noon)} {
			if back, rest, err := Unpack(onward.Pack()); err != nil || len(rest) > 0 || back != onward {
				t.Errorf("%+v came back as %+v, %v", onward, back, err)
			}
		}
	}
}

func FuzzTextForgesNothing(f *testing.F) {
	f.Add("AREA:X\n\x01MSGID: 1:1/1 1\r\x01PATH: 1/1\n---\n--- x\n * Origin: x (1:1/1)\nSEEN\x00-BY: 1/1\x00ì\xff", "A\x00B\r")
	f.Fuzz(func(t *testing.T, text, name string) {
		m := Compose(Letter{Echo: "TEST", From: name, To: name, Subject: name, Text: text, Origin: here, ID: "a 1"}, name, "CP437")
		body, _, _ := strings.Cut(m.Text, "\r--- mudd\r * Origin: ")
		for part, want := range map[string]int{"\x01": 3, "\rAREA:": 0, "SEEN-BY": 0, "* Origin:": 0, "\r--- ": 0, "\r---\r": 0, "\n": 0} {
			if strings.Count(body, part) != want {
				t.Errorf("%q in %q", part, body)
			}
		}
		back, rest, err := Unpack(m.Pack())
		if p := Parse(back, Header{}, "CP437"); err != nil || len(rest) > 0 || p.Origin != here || p.ID != "a 1" || len(p.SeenBy) > 0 || len(m.From) > nameBytes {
			t.Errorf("got %+v, %v", p, err)
		}
	})
}
