package telnet

import (
	"bytes"
	"encoding"
	"fmt"
	"hash/adler32"
	"slices"
)

// A connection's state can be saved, so that another process can carry on with
// it. Later releases read what earlier ones wrote.

func errSaved(what string) error { return fmt.Errorf("telnet: not a saved %s", what) }

// MarshalBinary saves the parser's place in the stream, but not its limit.
func (p *Parser) MarshalBinary() ([]byte, error) {
	head := []byte{byte(p.state), byte(p.verb), byte(p.option), 0}
	if p.skipping {
		head[3] = 1
	}
	return append(head, p.payload...), nil
}

// UnmarshalBinary restores what MarshalBinary saved.
func (p *Parser) UnmarshalBinary(data []byte) error {
	if len(data) < 4 || parserState(data[0]) > afterPayloadIAC {
		return errSaved("Parser")
	}
	p.state, p.verb, p.option, p.skipping = parserState(data[0]), Command(data[1]), Option(data[2]), data[3] != 0
	p.payload = append([]byte(nil), data[4:]...)
	p.stalled, p.firstPart = bytes.ContainsAny(p.payload, lineEnds), 0
	p.Next(nil) // which notes that the input ran out here
	return nil
}

// MarshalBinary saves the side, option and state of all that are not off.
func (t *Table) MarshalBinary() (data []byte, _ error) {
	for side, planes := range t.planes {
		for cell := range planes[0] {
			used := planes[0][cell] | planes[1][cell]
			for o := Option(cell * 8); used != 0; o, used = o+1, used>>1 {
				if used&1 != 0 {
					data = append(data, byte(side), byte(o), byte(t.State(Side(side), o)))
				}
			}
		}
	}
	return data, nil
}

// UnmarshalBinary restores what MarshalBinary saved.
func (t *Table) UnmarshalBinary(data []byte) error {
	*t = Table{}
	for entry := range slices.Chunk(data, 3) {
		if len(entry) < 3 || Side(entry[0]) > Remote {
			return errSaved("Table")
		}
		state := State(entry[2])
		if state > WantYes && state != WantNoOpposite && state != WantYesOpposite {
			return errSaved("Table")
		}
		t.set(Side(entry[0]), Option(entry[1]), state)
	}
	return nil
}

// MarshalBinary saves the checksum and history of a started stream.
func (s *Stream) MarshalBinary() ([]byte, error) {
	checksum, err := s.checksum.(encoding.BinaryMarshaler).MarshalBinary()
	return slices.Concat([]byte{byte(len(checksum))}, checksum, s.history[:s.kept]), err
}

// UnmarshalBinary restores what MarshalBinary saved.
func (s *Stream) UnmarshalBinary(data []byte) error {
	if len(data) == 0 || len(data) <= int(data[0]) {
		return errSaved("Stream")
	}
	checksum, history := data[1:][:data[0]], data[1:][data[0]:]
	s.checksum = adler32.New()
	s.kept = copy(s.history[:], history[max(0, len(history)-len(s.history)):])
	if s.checksum.(encoding.BinaryUnmarshaler).UnmarshalBinary(checksum) != nil {
		return errSaved("Stream")
	}
	return nil
}

// MarshalBinary saves the client's keys.
func (t *SLCTable) MarshalBinary() (data []byte, _ error) {
	for _, key := range t.keys {
		data = append(data, key.flags, key.value)
	}
	return data, nil
}

// UnmarshalBinary restores what MarshalBinary saved.
func (t *SLCTable) UnmarshalBinary(data []byte) error {
	if len(data) != 2*len(t.keys) {
		return errSaved("SLCTable")
	}
	for i := range t.keys {
		t.keys[i] = slcKey{data[2*i], data[2*i+1]}
	}
	return nil
}
