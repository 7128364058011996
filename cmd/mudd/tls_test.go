package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"
)

// A testCertificate is a pair of files for 127.0.0.1, signed by itself.
type testCertificate struct {
	cert, key string
	trust     *tls.Config
}

func newTestCertificate(t *testing.T) testCertificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	template.Subject.CommonName = "test"
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	dir, chain := t.TempDir(), pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	c := testCertificate{filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem"), &tls.Config{RootCAs: x509.NewCertPool(), ServerName: "127.0.0.1"}}
	c.trust.RootCAs.AppendCertsFromPEM(chain)
	must(t, os.WriteFile(c.cert, chain, 0o600))
	must(t, os.WriteFile(c.key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}), 0o600))
	return c
}

func (c testCertificate) flags() []string { return []string{"--tls-cert", c.cert, "--tls-key", c.key} }

func startWithTLS(t *testing.T, args ...string) (s *server, address string, cert testCertificate) {
	cert = newTestCertificate(t)
	s = startServer(t, append(append(cert.flags(), "--tls-port", "0"), args...)...)
	return s, s.log.match(t, `-connect (\S+)\n`)[1], cert
}

func dialTLS(t *testing.T, address string, trust *tls.Config) *client {
	t.Helper()
	conn, err := tls.Dial("tcp", address, trust)
	must(t, err)
	return newClient(t, conn)
}

func dialTCP(t *testing.T, address string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

func TestTLSWithOpenSSL(t *testing.T) {
	t.Parallel()
	s, address, cert := startWithTLS(t)
	bob := s.join("bob")
	for _, version := range []string{"-tls1_2", "-tls1_3"} {
		c := inTerminal(t, needs(t, "openssl"), "s_client", "-quiet", version, "-verify_return_error", "-CAfile", cert.cert, "-connect", address)
		c.expect("Name: ")
		c.press("guest", "Exits: ")
		c.press("say over "+version, "You say")
		bob.expect(`says, "over ` + version)
		c.press("quit", "Goodbye.")
		c.expectEnd()
	}
}

func TestMSSPAdvertisesTheTLSPort(t *testing.T) {
	t.Parallel()
	s, address, _ := startWithTLS(t)
	_, port, _ := net.SplitHostPort(address)
	c := s.dial()
	c.send("\xff\xfd\x46")
	c.expect("\x01SSL\x02"+port+"\x01", "TLS\x02"+port)
}

func TestRenewedCertificateIsServed(t *testing.T) {
	t.Parallel()
	s, address, old := startWithTLS(t)
	playing, renewed := dialTLS(t, address, old.trust), newTestCertificate(t)
	playing.do("guest", "Exits: ")

	must(t, os.Rename(renewed.cert, old.cert))
	dialTLS(t, address, old.trust).expect("Name: ") // the pair does not match yet
	s.log.match(t, "keeping the old TLS certificate")
	must(t, os.Remove(old.key))
	dialTLS(t, address, old.trust).expect("Name: ")
	must(t, os.Symlink(renewed.key, old.key))
	dialTLS(t, address, renewed.trust).expect("Name: ")
	playing.do("say still here", `"still here"`)
}

func TestMistakesAtTheTLSPortHarmNobody(t *testing.T) {
	t.Parallel()
	_, address, cert := startWithTLS(t, "--max-per-ip", "3")
	silent, halfway := dialTCP(t, address), dialTCP(t, address)
	fmt.Fprint(halfway, "\x16\x03\x01")
	dialTLS(t, address, cert.trust).do("guest", "Exits: ")

	// Those that have not finished a handshake count too.
	dialTLS(t, address, cert.trust).expect("Too many connections from your address (the limit is 3).")
	plain := newClient(t, silent)
	plain.do("hi", "This port needs TLS.")
	plain.expectEnd()
}

func freeTCPPort(t *testing.T) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer l.Close()
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port)
}

// serveLoopbackDNS says that every name is 127.0.0.1.
func serveLoopbackDNS(t *testing.T) string {
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	go func() {
		for buffer := make([]byte, 1500); ; {
			n, from, err := conn.ReadFrom(buffer)
			var m dnsmessage.Message
			if err != nil || m.Unpack(buffer[:n]) != nil {
				return
			}
			m.Response, m.Authoritative, m.Additionals = true, true, nil
			if q := m.Questions[0]; q.Type == dnsmessage.TypeA {
				m.Answers = []dnsmessage.Resource{{Header: dnsmessage.ResourceHeader{Name: q.Name, Class: q.Class}, Body: &dnsmessage.AResource{A: [4]byte{127, 0, 0, 1}}}}
			}
			reply, _ := m.Pack()
			_, _ = conn.WriteTo(reply, from)
		}
	}()
	return conn.LocalAddr().String()
}

// startPebble runs a test authority that checks domains on the given ports, in
// place of 80 and 443. It returns its directory, and a function that stops it.
func startPebble(t *testing.T, httpPort, tlsPort string) (string, func()) {
	cert, address, config := newTestCertificate(t), "127.0.0.1:"+freeTCPPort(t), filepath.Join(t.TempDir(), "pebble.json")
	must(t, os.WriteFile(config, fmt.Appendf(nil, `{"pebble": {"listenAddress": %q, "certificate": %q, "privateKey": %q, "httpPort": %s, "tlsPort": %s}}`,
		address, cert.cert, cert.key, httpPort, tlsPort), 0o600))
	cmd, log := exec.Command(needs(t, "pebble"), "-config", config, "-dnsserver", serveLoopbackDNS(t)), &screen{}
	cmd.Env, cmd.Stdout, cmd.Stderr = []string{"PEBBLE_VA_NOSLEEP=1", "PEBBLE_WFE_NONCEREJECT=0"}, log, log
	must(t, cmd.Start())
	stop := func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	t.Cleanup(stop)
	for deadline, tick := time.Now().Add(patience), time.Tick(10*time.Millisecond); ; <-tick {
		if conn, err := tls.Dial("tcp", address, cert.trust); err == nil {
			conn.Close()
			break
		} else if time.Now().After(deadline) {
			t.Fatalf("pebble did not start: %v\n%s", err, log)
		}
	}
	t.Setenv("SSL_CERT_FILE", cert.cert)
	return "https://" + address + "/dir", stop
}

func TestACME(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("trusting the test authority needs SSL_CERT_FILE")
	}
	for _, challenge := range []string{"tls-alpn-01", "http-01", "unreachable"} {
		t.Run(challenge, func(t *testing.T) {
			web := freeTCPPort(t)
			ports := map[string]string{"tls-alpn-01": freeTCPPort(t), "http-01": freeTCPPort(t)}
			ports[challenge] = web
			directory, stopPebble := startPebble(t, ports["http-01"], ports["tls-alpn-01"])
			s := startServer(t, "--acme-domain", "mud.test", "--acme-url", directory, "--tls-port", "0", "--web-port", web)
			if challenge == "unreachable" {
				s.log.match(t, `cannot get a TLS certificate.*port 443 or 80`)
				holds(t, s.operate("status"), "PROBLEM        cannot get a certificate for mud.test: ", "certificate    none yet; FAILING")
				s.join("guest")
				return
			}
			issued := func() string {
				port := s.log.match(t, `-connect mud.test:(\d+)\n`)[1]
				s.log.match(t, "the TLS certificate is ready")
				holds(t, s.operate("status"), "certificate    until ", "!PROBLEM")
				// Many MUD clients name no server, as this does not.
				conn, err := tls.Dial("tcp", "127.0.0.1:"+port, &tls.Config{InsecureSkipVerify: true})
				must(t, err)
				leaf := conn.ConnectionState().PeerCertificates[0]
				must(t, leaf.VerifyHostname("mud.test"))
				holds(t, leaf.Issuer.CommonName, "Pebble")
				newClient(t, conn).do("guest", "Exits: ")
				return leaf.SerialNumber.String()
			}
			first := issued()
			stopPebble()
			s.kill()
			s.start()
			if issued() != first {
				t.Error("the certificate was not kept")
			}
		})
	}
}
