package sftpd

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/pkg/sftp"
)

// The types of packet that are looked at here, from draft-ietf-secsh-filexfer-02.
const (
	initPacket     = 1
	versionPacket  = 2
	openPacket     = 3
	closePacket    = 4
	readPacket     = 5
	writePacket    = 6
	fstatPacket    = 8
	fsetstatPacket = 10
	opendirPacket  = 11
	statusPacket   = 101
	handlePacket   = 102
	extendedPacket = 200
)

const (
	maxPacketBytes = 256 << 10 // as pkg/sftp has it
	maxReadBytes   = 128 << 10
	maxHandles     = 256
	fsyncExtension = "fsync@openssh.com"
)

// A request is what pkg/sftp does not tell its handlers of a packet.
type request struct {
	kind byte
	file *file // that an fstat or fsetstat is about; pkg/sftp gives only the name that it once had
}

// serve answers requests until it returns why there are no more.
func (c *connection) serve() error {
	requests, toServer := io.Pipe()
	fromServer, replies := io.Pipe()
	h := handlers{c}
	server := sftp.NewRequestServer(duplex{requests, replies}, sftp.Handlers{FileGet: h, FilePut: h, FileCmd: h, FileList: h},
		sftp.WithRSMaxTxPacket(maxReadBytes))
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer server.Close()
		_ = server.Serve() // the loop below has the error
	}()
	defer func() {
		toServer.Close()
		fromServer.Close()
		<-done
	}()
	for {
		packet, err := nextPacket(c.stream)
		if err != nil {
			return err
		}
		reply, err := c.answer(packet, func() ([]byte, error) {
			if _, err := toServer.Write(packet); err != nil {
				return nil, err
			}
			return nextPacket(fromServer)
		})
		if err != nil {
			return errors.New("a request is malformed")
		}
		if err := c.stream.write(reply); err != nil {
			return err
		}
	}
}

type duplex struct {
	*io.PipeReader
	*io.PipeWriter
}

func (d duplex) Close() error { return errors.Join(d.PipeReader.Close(), d.PipeWriter.Close()) }

// nextPacket returns a whole packet: its length, its type, and at least an id.
func nextPacket(from io.Reader) ([]byte, error) {
	packet := make([]byte, 4)
	if _, err := io.ReadFull(from, packet); err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint32(packet)
	if length < 5 || length > maxPacketBytes {
		return nil, fmt.Errorf("a packet of %d bytes is not within 5 to %d", length, maxPacketBytes)
	}
	packet = append(packet, make([]byte, length)...)
	_, err := io.ReadFull(from, packet[4:])
	return packet, err
}

// answer returns the reply to a packet. It has ask get pkg/sftp's, for all but what that lacks.
func (c *connection) answer(packet []byte, ask func() ([]byte, error)) ([]byte, error) {
	kind, id := packet[4], binary.BigEndian.Uint32(packet[5:])
	first, rest := cutString(packet[9:])
	c.request, c.opened = request{kind: kind}, nil
	switch {
	case kind == initPacket:
		return encode(versionPacket, []uint32{3}, "posix-rename@openssh.com", "1", "statvfs@openssh.com", "2", fsyncExtension, "1"), nil
	case kind == extendedPacket && first == fsyncExtension:
		handle, _ := cutString(rest)
		if f := c.handles[handle]; f != nil {
			return status(id, f.sync()), nil
		}
		return status(id, errors.New("no such file is open")), nil
	case (kind == openPacket || kind == opendirPacket) && len(c.handles) == maxHandles:
		return status(id, fmt.Errorf("%d files and folders are open, which is the limit", maxHandles)), nil
	case kind == fstatPacket || kind == fsetstatPacket:
		c.request.file = c.handles[first]
	case kind == closePacket:
		delete(c.handles, first)
	}
	reply, err := ask()
	if err == nil && reply[4] == handlePacket {
		handle, _ := cutString(reply[9:])
		c.handles[handle] = c.opened
	}
	return reply, err
}

// cutString returns "" if data does not start with a string.
func cutString(data []byte) (text string, rest []byte) {
	if len(data) < 4 || uint64(binary.BigEndian.Uint32(data)) > uint64(len(data)-4) {
		return "", nil
	}
	end := 4 + binary.BigEndian.Uint32(data)
	return string(data[4:end]), data[end:]
}

func encode(kind byte, numbers []uint32, texts ...string) []byte {
	packet := []byte{0, 0, 0, 0, kind}
	for _, number := range numbers {
		packet = binary.BigEndian.AppendUint32(packet, number)
	}
	for _, text := range texts {
		packet = append(binary.BigEndian.AppendUint32(packet, uint32(len(text))), text...)
	}
	binary.BigEndian.PutUint32(packet, uint32(len(packet)-4))
	return packet
}

func status(id uint32, err error) []byte {
	if err != nil {
		return encode(statusPacket, []uint32{id, uint32(sftp.ErrSSHFxFailure)}, err.Error(), "")
	}
	return encode(statusPacket, []uint32{id, uint32(sftp.ErrSSHFxOk)}, "", "")
}
