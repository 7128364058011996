package zmodem

import (
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
)

// A writer gathers frames, and gives them to the line at flush.
type writer struct {
	line        Line
	out         []byte
	crc32       bool // the peer takes it
	allControls bool // the peer wants them escaped
	scratch     []byte
}

func (w *writer) flush() error {
	if len(w.out) == 0 {
		return nil
	}
	data := w.out
	w.out = w.out[:0]
	return w.line.Write(data)
}

func appendCRC(to, data []byte, wide bool) []byte {
	if wide {
		return binary.LittleEndian.AppendUint32(to, crc32.ChecksumIEEE(data))
	}
	return binary.BigEndian.AppendUint16(to, crc16(data))
}

func (h header) bytes(wide bool) []byte {
	plain := binary.LittleEndian.AppendUint32([]byte{byte(h.kind)}, h.value)
	return appendCRC(plain, plain, wide)
}

// writeHex writes a header that no data follows.
func (w *writer) writeHex(h header) {
	w.out = hex.AppendEncode(append(w.out, zpad, zpad, zdle, 'B'), h.bytes(false))
	w.out = append(w.out, '\r', '\n'|0x80)
	if h.kind != zack && h.kind != zfin {
		w.out = append(w.out, xon)
	}
}

func (w *writer) writeBinary(h header) {
	format := byte('A')
	if w.crc32 {
		format = 'C'
	}
	w.out = append(w.out, zpad, zdle, format)
	w.writeEscaped(h.bytes(w.crc32))
}

func (w *writer) writeSubpacket(data []byte, end byte) {
	w.writeEscaped(data)
	w.out = append(w.out, zdle, end)
	w.scratch = append(append(w.scratch[:0], data...), end)
	var crc [4]byte
	w.writeEscaped(appendCRC(crc[:0], w.scratch, w.crc32))
	if end == endAndAck {
		w.out = append(w.out, xon)
	}
}

// alwaysEscaped has a bit for each control character that a network may take for its own.
const alwaysEscaped uint32 = 1<<zdle | 1<<xon | 1<<xoff | 1<<0x10 | 1<<'\r'

func (w *writer) writeEscaped(data []byte) {
	out := w.out
	for _, b := range data {
		if b&0x60 == 0 && (w.allControls || alwaysEscaped>>(b&0x1f)&1 != 0) {
			out = append(out, zdle, b^0x40)
		} else {
			out = append(out, b)
		}
	}
	w.out = out
}
