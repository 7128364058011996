package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/coder/websocket"
	"github.com/nats-io/nkeys"
	"golang.org/x/crypto/ssh"
)

func TestEveryTransportIntoAGatewayOutlivesTheWorld(t *testing.T) {
	t.Parallel()
	nats := startBroker(t, "")
	cert, key := natsCertificate(t)
	w := nats.world("--metrics-port", "0")
	w.join("alice").do("quit", "Goodbye")
	g := nats.gateway("--nats-name", "east", "--tls-port", "0", "--ssh-port", "0", "--web-port", "0", "--tls-cert", cert, "--tls-key", key)
	nats.awaitLog(g, "To play")
	at := g.log.match(t, `(?s)-connect (\S+).*ssh -p (\d+).*https://(\S+)/`)

	pem, err := os.ReadFile(cert)
	must(t, err)
	trust := &tls.Config{RootCAs: x509.NewCertPool()}
	trust.RootCAs.AppendCertsFromPEM(pem)
	holds(t, askWeb(t, at[3], "GET /api/status HTTP/1.1\r\nHost: localhost"), " 501 ", "this is a gateway")
	secure, err := tls.Dial("tcp", at[1], trust)
	must(t, err)
	socket, _, err := websocket.Dial(t.Context(), "wss://"+at[3]+"/ws",
		&websocket.DialOptions{HTTPClient: &http.Client{Transport: &http.Transport{TLSClientConfig: trust}}})
	must(t, err)
	players := []*client{newClient(t, secure), newClient(t, websocket.NetConn(t.Context(), socket, websocket.MessageBinary))}
	for _, c := range players {
		c.send("guest")
	}
	if _, err := sshInto(t, at[2], "alice", "wrong"); err == nil {
		t.Error("SSH took a wrong password")
	}
	alice, err := sshInto(t, at[2], "alice", usualPassword)
	must(t, err)
	players = append(players, alice)

	// IAC DO MSSP, then GMCP and a ping in it.
	telnet := g.join("guest")
	_, err = io.WriteString(telnet.conn, "\xff\xfd\x46\xff\xfd\xc9\xff\xfa\xc9Core.Ping\xff\xf0")
	must(t, err)
	telnet.expect("CODEBASE", "Core.Ping")
	players = append(players, telnet)

	for _, c := range players {
		c.do("count 1", "counted 1.")
	}
	holds(t, w.log.String(), "via=telnet", "via=tls", "via=web", "name=alice via=ssh reason=password")
	w.kill()
	for _, c := range players {
		c.expect("The game is paused")
		typeCounts(c, 2, 3)
	}
	w.start()
	for _, c := range players {
		c.expect("The game is back")
		if checkCounts(c, 3) > 0 {
			t.Error("a count was in doubt")
		}
	}
	response, err := http.Get(w.log.match(t, `(http://\S+/metrics)`)[1])
	must(t, err)
	defer response.Body.Close()
	metrics, err := io.ReadAll(response.Body)
	must(t, err)
	holds(t, string(metrics), `mudd_gateway_sessions{gateway="east"} 4`)
}

func sshInto(t *testing.T, port, name, password string) (*client, error) {
	conn, err := ssh.Dial("tcp", "127.0.0.1:"+port,
		&ssh.ClientConfig{User: name, Auth: []ssh.AuthMethod{ssh.Password(password)}, HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { conn.Close() })
	channel, requests, err := conn.OpenChannel("session", nil)
	must(t, err)
	go ssh.DiscardRequests(requests)
	_, err = channel.SendRequest("shell", true, nil)
	return newClient(t, channel), err
}

func TestANATSCredentialsFile(t *testing.T) {
	t.Parallel()
	newKey := func(prefix nkeys.PrefixByte) (nkeys.KeyPair, string) {
		pair, err := nkeys.CreatePair(prefix)
		must(t, err)
		public, err := pair.PublicKey()
		must(t, err)
		return pair, public
	}
	token := func(issuer nkeys.KeyPair, subject, claims string) string {
		encode := base64.RawURLEncoding.EncodeToString
		public, err := issuer.PublicKey()
		must(t, err)
		signed := encode([]byte(`{"typ":"JWT","alg":"ed25519-nkey"}`)) + "." +
			encode(fmt.Appendf(nil, `{"iss":%q,"sub":%q,"nats":{"version":2,%s}}`, public, subject, claims))
		signature, err := issuer.Sign([]byte(signed))
		must(t, err)
		return signed + "." + encode(signature)
	}
	operator, operatorID := newKey(nkeys.PrefixByteOperator)
	account, accountID := newKey(nkeys.PrefixByteAccount)
	user, userID := newKey(nkeys.PrefixByteUser)
	const unlimited = `"subs":-1,"data":-1,"payload":-1`
	nats := startBroker(t, fmt.Sprintf("operator: %q\nresolver: MEMORY\nresolver_preload { %s: %q }",
		token(operator, operatorID, `"type":"operator"`), accountID,
		token(operator, accountID, `"type":"account","limits":{"conn":-1,"wildcards":true,`+unlimited+`}`)))

	// The user may touch no subject but those that the manual names.
	seed, err := user.Seed()
	must(t, err)
	creds := filepath.Join(t.TempDir(), "game.creds")
	must(t, os.WriteFile(creds, fmt.Appendf(nil,
		"-----BEGIN NATS USER JWT-----\n%s\n------END NATS USER JWT------\n-----BEGIN USER NKEY SEED-----\n%s\n------END USER NKEY SEED------\n",
		token(account, userID, `"type":"user","pub":{"allow":["mudd.mudd.>"]},"sub":{"allow":["mudd.mudd.>"]},`+unlimited), seed), 0o600))
	nats.world("--nats-creds", creds)
	nats.gateway("--nats-creds", creds).join("guest")
	failsWith(t, "must be allowed to publish and subscribe to mudd.other.>",
		nats.flags("gateway", "--nats-creds", creds, "--nats-game", "other", "--host", "127.0.0.1", "--port", "0", "--data", t.TempDir())...)
}
