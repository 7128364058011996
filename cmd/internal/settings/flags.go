package settings

import "github.com/spf13/pflag"

const (
	maxPort = 65535
	// many is the top of the range for a limit.
	many = 1 << 30
	// isPath annotates a flag whose value in mudd.toml is relative to that file.
	isPath = "path"
)

// AddDataFlag defines --data, the only flag of the operator's commands.
func (s *Settings) AddDataFlag(f *pflag.FlagSet) {
	stringVar(f, (*string)(&s.Data), "data", "keep the database and settings in `DIR`")
}

// AddServerFlags defines a flag for every setting. Their defaults are the present
// values, so defining them changes nothing.
func (s *Settings) AddServerFlags(f *pflag.FlagSet) {
	s.AddDataFlag(f)
	pathVar(f, &s.scripts, "scripts", "take the game from `DIR`, and reload it on each save")
	f.Var(number{&s.revisions, 0, many}, "keep-revisions", "prune the files of all but this many of the newest revisions; 0 keeps all")
	f.DurationVar(&s.slowTask, "slow-task", s.slowTask, "log a task that takes this `TIME`; 0 for none")
	s.addAccessFlags(f)
	s.addFileFlags(f)

	b := &s.Backups
	f.DurationVar(&b.Every, "backup-every", b.Every, "`TIME` between backups; 0 for none")
	f.Var(number{&b.Keep, 1, many}, "backup-keep", "how many of those to keep")
	pathVar(f, &b.Dir, "backup-dir", "keep them in `DIR` (default: backups, in the data folder)")
	f.Var(&b.Command, "backup-command", "run this on each, with no shell; {file} is the backup")
	f.DurationVar(&b.CommandTimeout, "backup-command-timeout", b.CommandTimeout, "`TIME` after which that is ended; 0 for any")

	f.Var(&s.Metrics.Port, "metrics-port", "serve /metrics, /healthz and /debug/pprof on this port")

	s.addSharedFlags(f)
	s.addGameLimitFlags(f)
}

// AddGatewayFlags defines the flags that mean something to a gateway.
func (s *Settings) AddGatewayFlags(f *pflag.FlagSet) {
	stringVar(f, (*string)(&s.Data), "data", "keep the settings, host key and certificates in `DIR`")
	s.addSharedFlags(f)
}

func (s *Settings) addSharedFlags(f *pflag.FlagSet) {
	f.Var(&s.Metrics.gatewayPort, "gateway-metrics-port", "serve a gateway's /metrics, /healthz and /debug/pprof on this port")
	stringVar(f, &s.Metrics.Host, "metrics-host", "serve those on `ADDR`; they have no password")
	s.addListenFlags(f)
	s.addNATSFlags(f)
	stringVar(f, &s.logFormat, "log-format", "`FORMAT` of the log: text or json")
	stringVar(f, &s.logLevel, "log-level", "least `LEVEL` to log: debug, info, warn or error")
	s.addSessionLimitFlags(f)
}

func (s *Settings) addListenFlags(f *pflag.FlagSet) {
	l := &s.Listen
	f.Var(number{&l.Port, 0, maxPort}, "port", "the telnet port; 0 picks a free one")
	stringVar(f, &l.Host, "host", "listen on this `ADDR` only, not on all")
	f.Var(&l.TLSPort, "tls-port", "also serve telnet over TLS, on this port")
	f.Var(&l.SSHPort, "ssh-port", "also serve SSH, on this port")
	f.Var(&l.RloginPort, "rlogin-port", "also take the callers of the boards in mudd.toml by rlogin, on this port")
	f.Var(&l.WebPort, "web-port", "also serve the web client and WebSocket, on this port")
	pathVar(f, &l.CertFile, "tls-cert", "the PEM `FILE` of the certificate chain, for TLS and HTTPS")
	pathVar(f, &l.KeyFile, "tls-key", "the PEM `FILE` of the certificate's key")
	stringVar(f, &l.ACME.Domain, "acme-domain", "get a certificate for this `NAME` instead, accepting the authority's terms")
	stringVar(f, &l.ACME.Email, "acme-email", "the `ADDRESS` for the authority's notices")
	stringVar(f, &l.ACME.URL, "acme-url", "the directory `URL` of an authority other than Let's Encrypt")
	f.Var((*networks)(&l.Proxies), "proxy", "addresses or networks that must send a PROXY protocol header")
	f.Var((*networks)(&l.WebProxies), "web-proxy", "addresses or networks whose X-Forwarded-For is believed")
	f.StringSliceVar(&l.WebOrigins, "web-origin", l.WebOrigins, "`LIST` of other sites whose pages may open the WebSocket")
	stringVar(f, &l.WebURL, "web-url", "the `URL` at which players reach the web port, for sounds, files and the Mudlet package")
	pathVar(f, &l.Media, "media", "serve the sounds in `DIR` on the web port (default: media, in the game's folder)")
}

func (s *Settings) addNATSFlags(f *pflag.FlagSet) {
	n := &s.NATS
	stringVar(f, &n.URL, "nats", "join a world and its gateways through the NATS server at `URL`")
	stringVar(f, &n.Game, "nats-game", "the game's `NAME` on NATS, if several share it")
	stringVar(f, &s.GatewayName, "nats-name", "a gateway's `NAME` in the world's status (default host:port)")
	f.DurationVar(&n.Timeout, "nats-timeout", n.Timeout, "`TIME` after which a silent gateway's players are link-dead")
	pathVar(f, &n.Credentials, "nats-creds", "log in to NATS with this .creds `FILE`")
	pathVar(f, &n.CA, "nats-ca", "trust the authorities in this PEM `FILE` for TLS to NATS")
	pathVar(f, &n.Cert, "nats-cert", "show NATS the client certificate in this PEM `FILE`")
	pathVar(f, &n.Key, "nats-key", "the PEM `FILE` with that certificate's key")
}

func (s *Settings) addSessionLimitFlags(f *pflag.FlagSet) {
	n := &s.netLimits
	f.Var(number{&n.PerAddress, 0, many}, "max-per-ip", "connections from one address; 0 turns off every per-address limit")
	f.Var(number{&n.Rate, 0, many}, "max-rate", "commands a second from one session; 0 for any rate")
	f.Var(number{&n.Burst, 1, many}, "max-burst", "commands that may come at once")
	f.DurationVar(&n.LoginTime, "max-login-time", n.LoginTime, "`TIME` to log in; 0 for any")
	f.Var(number{&n.LineBytes, 80, many}, "max-line", "bytes in a line")
	f.Var(number{&n.SubnegotiationBytes, 256, many}, "max-subnegotiation", "bytes in a telnet subnegotiation")
	f.Var(number{&n.TypeAheadLines, 1, many}, "max-typeahead-lines", "lines that may wait to run")
	f.Var(number{&n.TypeAheadBytes, 80, many}, "max-typeahead-bytes", "bytes that may wait to run")
	f.Var(number{&n.OutputBytes, 4096, many}, "max-unread", "bytes of unread output, past which a session is closed")
}

func (s *Settings) addGameLimitFlags(f *pflag.FlagSet) {
	g := &s.gameLimits
	f.Var(number{&g.Instructions, 100_000, many}, "max-instructions", "Lua instructions in one task")
	f.Var(number{&g.StringBytes, 1 << 16, many}, "max-string", "bytes in a Lua string")
	f.Var(number{&g.MemoryBytes, 1 << 20, many}, "max-task-memory", "bytes that one task may allocate")
	f.Var(number{&g.TaskOutputBytes, 4096, many}, "max-task-output", "bytes from one task to one player")
	f.Var(number{&g.RecordBytes, 4096, many / 4}, "max-record", "bytes in one entity or one item of a mud.store")
	f.Var(number{&g.Entities, 1, many}, "max-entities", "things and players in the world")
	f.Var(number{&g.EntityTimers, 1, many}, "max-entity-timers", "timers on one entity")
	f.Var(number{&g.FamilyTimers, 1, many}, "max-family-timers", "waiting timers that descend from one timer")
}

// stringVar defines a flag whose default is the variable's present value.
func stringVar(f *pflag.FlagSet, variable *string, name, usage string) {
	f.StringVar(variable, name, *variable, usage)
}

// pathVar is stringVar for the path of a file or folder.
func pathVar(f *pflag.FlagSet, variable *string, name, usage string) {
	stringVar(f, variable, name, usage)
	f.Lookup(name).Annotations = map[string][]string{isPath: nil}
}
