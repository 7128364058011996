package main

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestPlayersOnGatewaysShareOneWorld(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "max_payload: 1024")
	east := nats.lonelyGateway("--nats-name", "east")
	early := east.dial()
	early.expect("The game is paused")
	w := nats.world()
	early.expect("The game is back", "Name: ")

	alice, bob, carol := east.join("alice"), nats.gateway().join("bob"), w.join("carol")
	alice.do("say hi", `You say, "hi"`)
	bob.expect(`Alice says, "hi"`)
	carol.expect(`Alice says, "hi"`)
	carol.send("herald news")
	for _, c := range []*client{alice, bob, carol} {
		c.expect("herald news")
	}
	holds(t, early.do("guest", "Hall"), "!herald")

	// Each text is over a hundred times the payload limit.
	tome := bob.do("tome", "end 3")
	for i := 1; i <= 3; i++ {
		if lines := strings.Count(tome, fmt.Sprint(i, strings.Repeat("x", 69), "\r\n")); lines != 2000 {
			t.Errorf("text %d has %d lines", i, lines)
		}
	}

	east.join("bob")
	bob.expect("logged in from somewhere else")
	bob.expectEnd()
	east.stop()
	alice.expect("shutting down")
	alice.expectEnd()
	carol.expect("Alice parted: lost")
	holds(t, w.log.String(), "a gateway joined", "gateway=east", "!lost a gateway")
}

func TestBansAndThrottlesHoldAcrossGateways(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	w := nats.world()
	east, west := nats.gateway(), nats.gateway()
	east.join("alice")

	// The third failure from an address makes the next attempt wait a second.
	guesser := east.dial()
	guesser.send("alice", "wrong1", "wrong2")
	guesser.expect("Wrong password", "Wrong password")
	other := west.dial()
	other.do("alice", "Password: ")
	began := time.Now()
	guesser.do("wrong3", "Wrong password")
	other.do("wrong4", "Wrong password")
	if waited := time.Since(began); waited < time.Second {
		t.Errorf("the other gateway let a guess through in %v", waited)
	}

	pest := dialFrom(east, "127.0.0.9")
	pest.do("guest", "Hall")
	w.operate("ban", "127.0.0.9")
	pest.expect("You are banned")
	pest.expectEnd()
	dialFrom(west, "127.0.0.9").expect("You are banned")
	west.join("guest")
}

func TestGamesShareANATSAndEachHasOneWorld(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	nats.world()
	nats.world("--nats-game", "other")
	here, there := nats.gateway().join("guest"), nats.gateway("--nats-game", "other").join("guest")
	here.do("herald here", "herald here")
	holds(t, there.do("herald there", "herald there"), "!herald here")

	failsWith(t, `"other" already has a world on this NATS; stop that one`,
		nats.flags("--nats-game", "other", "--nats-timeout", "1m", "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir())...)
	holds(t, there.do("count 1", "counted 1."), "!paused")
}

func TestNATSCredentialsAndTLS(t *testing.T) {
	t.Parallel()
	cert, key := natsCertificate(t)
	nats := startBroker(t, fmt.Sprintf("authorization { user: game, password: \"hush/hush\" }\n"+
		"tls { cert_file: %q, key_file: %q, ca_file: %[1]q, verify: true, timeout: 30 }", cert, key))
	url := func(password string) string { return "tls://game:" + password + "@127.0.0.1:" + nats.port }
	flags := []string{"--nats", url("hush%2Fhush"), "--nats-ca", cert, "--nats-cert", cert, "--nats-key", key, "--log-level", "debug"}
	w, g := nats.world(flags...), nats.gateway(flags...)
	c := g.join("guest")
	nats.kill()
	c.expect("The game is paused")
	nats.start()
	c.do("count 1", "counted 1.")
	holds(t, w.log.String()+g.log.String()+w.operate("status"), "NATS is back", "!hush")

	for want, wrong := range map[string][]string{
		"Authorization Violation": {"--nats", url("hushed")},
		"percent-encoded":         {"--nats", url("hush/hush")},
		"certificate":             {"--nats-ca", ""},
		"give both":               {"--nats-key", ""},
		"missing.creds":           {"--nats-creds", "missing.creds"},
		"letters, digits":         {"--nats-game", "a.*"},
		"give --nats URL":         {"--nats", ""},
	} {
		args := append(append([]string{"gateway", "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir()}, flags...), wrong...)
		failsWith(t, want, args...)
		out, _ := muddCommand(args...).CombinedOutput()
		holds(t, string(out), "!hush")
	}
	nats.kill()
	failsWith(t, "nothing answers at 127.0.0.1:"+nats.port,
		append(flags, "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir())...)
}

// natsCertificate makes one that serves as the authority, the server and the client.
func natsCertificate(t *testing.T) (certFile, keyFile string) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	template.Subject.CommonName = "test"
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(t, err)
	secret, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	certFile, keyFile = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	must(t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), 0o600))
	must(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600))
	return certFile, keyFile
}

func TestAGatewayMakesItsDataFolderAsTheServerDoes(t *testing.T) {
	t.Parallel()
	nats, data := startBroker(t, ""), t.TempDir()
	must(t, os.Chmod(data, 0o755))
	must(t, os.WriteFile(filepath.Join(data, settingsFile), []byte("metrics-port = "+nats.port), 0o600))
	nats.lonelyGateway("--data", data) // the port is taken, but is a setting for the world
	info, err := os.Stat(data)
	must(t, err)
	if info.Mode().Perm() != 0o700 {
		t.Errorf("the data folder is %v", info.Mode())
	}
}
