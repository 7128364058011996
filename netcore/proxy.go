package netcore

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/pires/go-proxyproto"
)

const (
	headerTime     = 10 * time.Second
	lastHeaderTime = 200 * time.Millisecond

	// The sizes of a PROXY protocol header.
	minTextHeader   = len("PROXY UNKNOWN\r\n")
	maxTextHeader   = 107
	minBinaryHeader = 16
)

var errNoHeader = errors.New("it did not start with a PROXY protocol header")

// truePeer reads the header that a proxy sends first, and nothing after it. Once
// the listener is no longer open, it waits only a moment more.
func truePeer(open context.Context, socket *net.TCPConn, proxy netip.AddrPort) (netip.AddrPort, error) {
	_ = socket.SetReadDeadline(time.Now().Add(headerTime)) // if the socket has failed, so will the read
	stop := context.AfterFunc(open, func() { _ = socket.SetReadDeadline(time.Now().Add(lastHeaderTime)) })
	data, err := readHeader(socket)
	stop()
	if err != nil {
		return proxy, err
	}
	data = unmixFamilies(data)
	header, err := proxyproto.Read(bufio.NewReaderSize(bytes.NewReader(data), len(data)))
	if err != nil {
		return proxy, err
	}
	peer := proxy // for the proxy's own connections, such as health checks
	if source, _, ok := header.TCPAddrs(); ok && header.Command.IsProxy() {
		peer = peerOf(source)
	}
	return peer, socket.SetReadDeadline(time.Time{})
}

// unmixFamilies rewrites a text header's IPv4 addresses as IPv6. nginx names the family of
// the peer, whatever its own address is, which the parser refuses. The parser's own switch
// is for the whole process, and covers only TCP6.
func unmixFamilies(header []byte) []byte {
	words := strings.Split(string(header), " ")
	if len(words) != 6 || words[0] != "PROXY" || words[1] != "TCP4" && words[1] != "TCP6" {
		return header
	}
	words[1] = "TCP6"
	for i := 2; i <= 3; i++ {
		if address, err := netip.ParseAddr(words[i]); err == nil && address.Is4() {
			words[i] = "::ffff:" + words[i]
		}
	}
	return []byte(strings.Join(words, " "))
}

// readHeader finds the header's end, since the parser would read past it.
func readHeader(r io.Reader) (header []byte, err error) {
	more := func(n int) {
		header = append(header, make([]byte, n)...)
		if err == nil {
			_, err = io.ReadFull(r, header[len(header)-n:])
		}
	}
	more(minTextHeader)
	switch {
	case err != nil:
	case bytes.HasPrefix(header, proxyproto.SIGV2):
		more(minBinaryHeader - minTextHeader)
		more(int(binary.BigEndian.Uint16(header[minBinaryHeader-2:])))
	case bytes.HasPrefix(header, proxyproto.SIGV1):
		for err == nil && header[len(header)-1] != '\n' && len(header) < maxTextHeader {
			more(1)
		}
	default:
		err = errNoHeader
	}
	return header, err
}
