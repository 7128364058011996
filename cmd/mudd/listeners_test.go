package main

import (
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOtherPortsAreOffUntilGiven(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.stop()
	holds(t, s.log.String(), "!TLS", "!SSH", "!browser")
	if _, err := os.Stat(filepath.Join(s.data, hostKeyFile)); err == nil {
		t.Error("it made a host key")
	}
}

func TestBadListenSettingsAreRefused(t *testing.T) {
	t.Parallel()
	cert, other := newTestCertificate(t), newTestCertificate(t)
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer busy.Close()
	_, busyPort, _ := net.SplitHostPort(busy.Addr().String())
	const authority = " --acme-url https://127.0.0.1:1/dir"
	for args, want := range map[string]string{
		"--tls-port 0":                         "--tls-port needs a certificate",
		"--tls-port 0 --tls-cert " + cert.cert: "give both",
		"--tls-port 0 --tls-cert missing.pem --tls-key " + cert.key:        "missing.pem: no such file",
		"--web-port 0 --tls-cert " + cert.cert + " --tls-key " + other.key: "does not match",
		"--tls-cert a --tls-key b --acme-domain mud.test" + authority:      "not both",
		"--web-port 0 --acme-domain 192.0.2.1" + authority:                 "not a domain name",
		"--web-port 0 --acme-domain https://mud.test" + authority:          "not a domain name",
		"--web-port 0 --acme-domain mud.test --acme-url 127.0.0.1":         "not the https:// address",
		"--acme-email a@mud.test":                                          "need --acme-domain",
		"--ssh-port 65536":                                                 "from 0 to 65535",
		"--web-port " + busyPort:                                           "choose another with --web-port",
		"--proxy proxy.test":                                               "neither an IP address nor a network",
		"--web-origin https://mud.test/play":                               "must be like example.org",
	} {
		failsWith(t, want, append(strings.Fields(args), "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir())...)
	}
}

func TestListenSettingsFromTheSettingsFile(t *testing.T) {
	t.Parallel()
	cert := newTestCertificate(t)
	s := &server{t: t, data: filepath.Dir(cert.cert), command: muddCommand, args: []string{"--ssh-port", "off"}}
	must(t, os.WriteFile(filepath.Join(s.data, settingsFile), []byte(`
		tls-port = 0
		ssh-port = 0
		tls-cert = "cert.pem"
		tls-key = "key.pem"
		proxy = ["192.0.2.1", "2001:db8::/32"]
		web-origin = ["a.test", "b.test"]`), 0o600))
	s.start()
	dialTLS(t, s.log.match(t, `-connect (\S+)\n`)[1], cert.trust).expect("Name: ")
	holds(t, s.log.String(), "!SSH")
}

// One limit covers every transport, by the address that a proxy gives.
func TestEveryTransportBehindAProxy(t *testing.T) {
	t.Parallel()
	s, secure, cert := startWithTLS(t, "--proxy", "127.0.0.0/8", "--max-per-ip", "2", "--ssh-port", "0", "--web-port", "0")
	shell := "127.0.0.1:" + s.log.match(t, `ssh -p (\d+) `)[1]
	web := s.log.match(t, `https://(\S+)/\n`)[1]
	via := func(address, source string) net.Conn {
		conn := dialTCP(t, address)
		fmt.Fprintf(conn, "PROXY TCP4 %s 192.0.2.100 1 2\r\n", source)
		return conn
	}
	const request = "GET / HTTP/1.1\r\nHost: mud.test\r\n"
	newClient(t, via("127.0.0.1:"+s.port, "192.0.2.1")).expect("Name: ")
	newClient(t, tls.Client(via(secure, "192.0.2.1"), cert.trust)).expect("Name: ")
	newClient(t, via(shell, "192.0.2.1")).expect("Too many connections")
	newClient(t, tls.Client(via(web, "192.0.2.1"), cert.trust)).do(request, "Too many connections")
	newClient(t, tls.Client(via(web, "192.0.2.2"), cert.trust)).do(request, "200 OK")
}

func TestShutdownTellsEveryTransport(t *testing.T) {
	t.Parallel()
	s, secure, cert := startWithTLS(t, "--ssh-port", "0", "--web-port", "0")
	g := sshGame{server: s, port: s.log.match(t, `ssh -p (\d+) `)[1], knownHosts: filepath.Join(t.TempDir(), "known_hosts")}
	web, _ := dialWebSocket(t, "ws://"+s.log.match(t, `https://(\S+)/\n`)[1]+"/ws", nil)
	shell, _ := g.inTerminal(g.openSSH("guest"))
	players := []*client{dialTLS(t, secure, cert.trust), web, shell}
	players[0].send("guest")
	players[1].send("guest")
	for _, c := range players {
		c.expect("Exits: ")
	}
	s.stop()
	for _, c := range players {
		c.expect("shutting down")
		c.expectEnd()
	}
}
