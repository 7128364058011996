package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mudd/mudd/cmd/internal/health"
)

const alertRules = "packaging/prometheus/mudd-alerts.yml"

func (s *server) health() (status health.Status) {
	s.t.Helper()
	must(s.t, json.Unmarshal([]byte(s.operate("status", "--json")), &status))
	return status
}

func (s *server) metricsAddress() string {
	s.t.Helper()
	s.log.update(func() { s.log.read = 0 })
	return s.log.match(s.t, `(http://127.0.0.1:\d+)/metrics`)[1]
}

// scrape returns the status and the body.
func scrape(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url)
	must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	return response.Status + "\n" + string(body)
}

func TestStatusShowsBackupsFailing(t *testing.T) {
	t.Parallel()
	s := startServer(t, "--metrics-port", "0")
	base, folder := s.metricsAddress(), filepath.Join(s.data, "backups")
	s.join("guest").do("say hi", "You say")
	if text := s.operate("status"); !strings.HasPrefix(text, "game ") {
		t.Errorf("a new server has problems:\n%s", text)
	}
	holds(t, s.operate("backup"), "Wrote and verified "+folder)
	good := s.health()
	if good.Backup.LastSuccess.IsZero() || good.CommandTime.Count != 1 || good.SyncTime.P50 <= 0 || good.Disks[1].Free == 0 {
		t.Errorf("got %+v", good)
	}

	must(t, os.Rename(folder, folder+".away"))
	saveFile(t, folder, "")
	cause := regexp.MustCompile(`^PROBLEM +backups are failing: .*not a directory\n`)
	if text := s.operate("status"); !cause.MatchString(text) {
		t.Errorf("before the next backup:\n%s", text)
	}
	failsWith(t, "not a directory", "backup", "--data", s.data)
	holds(t, s.operate("status"), filepath.Base(good.Backup.File)+"; FAILING", "command time   p50 ", "disk data      ")
	holds(t, scrape(t, base+"/metrics"), "\nmudd_backup_failing 1\n", "\nmudd_problems 1\n", "\nmudd_command_duration_seconds_count 1\n",
		"!mudd_backup_last_success_timestamp_seconds 0\n", "!mudd_certificate", "!mudd_backup_command")
	holds(t, scrape(t, base+"/healthz"), "200 OK\nok\n")

	// A start tries again at once, and remembers what went wrong.
	s.kill()
	must(t, os.Remove(folder))
	s.start()
	s.log.match(t, "backed up")
	holds(t, s.operate("status"), "!PROBLEM", "last failed", "not a directory")

	// Without the record, the folder tells.
	last := s.health().Backup
	s.stop()
	saveFile(t, filepath.Join(s.data, "backups.json"), "{")
	s.start()
	if now := s.health().Backup; !now.LastSuccess.Equal(last.LastSuccess) || now.File != last.File {
		t.Errorf("the last backup was %+v, and is %+v", last, now)
	}
}

func TestStatusShowsTheCertificate(t *testing.T) {
	t.Parallel()
	s, _, cert := startWithTLS(t)
	if status := s.health(); len(status.Problems) > 0 || time.Until(status.Certificate.Expires).Round(time.Hour) != time.Hour {
		t.Errorf("got %q and %+v", status.Problems, status.Certificate)
	}
	must(t, os.Rename(cert.key, cert.key+".away"))
	holds(t, s.operate("status"), "PROBLEM        cannot use the certificate", "certificate    until ")
	must(t, os.Rename(cert.key+".away", cert.key))
	holds(t, s.operate("status"), "!PROBLEM", "!FAILING")
}

func TestAlertRules(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"check", "rules", alertRules}, {"test", "rules", "testdata/alerts_test.yml"}} {
		if out, err := exec.Command(needs(t, "promtool"), args...).CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, out)
		}
	}
	tests, page := loadFile(t, "testdata/alerts_test.yml"), loadPage(t, "monitoring.md")
	for _, alert := range regexp.MustCompile(`alert: (\w+)`).FindAllStringSubmatch(loadFile(t, alertRules), -1) {
		holds(t, tests, "alertname: "+alert[1]+"\n")
		holds(t, page, "`"+alert[1]+"`")
	}
}

func TestEveryMetricOfTheRulesAndThePageIsServed(t *testing.T) {
	t.Parallel()
	b, cert := startBroker(t, ""), newTestCertificate(t)
	g := b.lonelyGateway(append(cert.flags(), "--tls-port", "0", "--gateway-metrics-port", "0")...)
	gateway := g.metricsAddress()
	holds(t, scrape(t, gateway+"/healthz"), "503", "waiting for the world")
	w := b.world(append(cert.flags(), "--tls-port", "0", "--metrics-port", "0", "--backup-command", "true")...)
	b.awaitLog(g, "reached the world")
	g.join("guest")
	holds(t, scrape(t, gateway+"/healthz"), "200 OK")
	served := scrape(t, gateway+"/metrics")
	holds(t, served, "\nmudd_gateway_linked 1\n", "\nmudd_gateway_connections 1\n", "\nmudd_certificate_expiry_timestamp_seconds 1.")
	served += scrape(t, w.metricsAddress()+"/metrics")
	const withFTN = "\n[ftn]\naddress = '1:1/1'\ninbound = 'in'\noutbound = 'out'\n[ftn.links.'1:1/2']\n"
	withWebhook := startOutpost(t, startMockDiscord(t).settings("lobby")+withFTN, "--metrics-port", "0")
	served += scrape(t, withWebhook.metricsAddress()+"/metrics")

	page := loadPage(t, "monitoring.md")
	for _, name := range regexp.MustCompile(`\b(mudd|process|go)_\w+`).FindAllString(loadFile(t, alertRules)+page, -1) {
		if !regexp.MustCompile(`\n(# TYPE )?` + name + `[ {]`).MatchString(served) {
			t.Errorf("%s is not served", name)
		}
	}
	for _, name := range regexp.MustCompile(`# TYPE (mudd_\w+)`).FindAllStringSubmatch(served, -1) {
		if !strings.Contains(page, "`"+name[1]+"`") {
			t.Errorf("docs/monitoring.md lacks %s", name[1])
		}
	}
}

func TestAMistakeInTheSettingsStopsOnlyAServer(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	s.join("alice")
	saveFile(t, filepath.Join(s.data, settingsFile), "max-per-ipp = 5\n")
	for _, args := range [][]string{{"who"}, {"status"}, {"kick", "alice"}, {"backup", filepath.Join(t.TempDir(), "copy")}} {
		holds(t, s.operate(args...), "!max-per-ipp")
	}
	failsWith(t, `no setting "max-per-ipp"`, "restart", "--data", s.data)
	s.stop()
	holds(t, s.operate("grant", "alice", "admin"), "warning: ", "max-per-ipp")
	holds(t, s.operate("dump"), `"role":"admin"`)
}

func TestCheckAndTestUseTheLimitsInTheSettings(t *testing.T) {
	t.Parallel()
	data, game := t.TempDir(), gameFolder(t, map[string]string{
		"game.lua":     `mud.game({ start = "hall" }) mud.room("hall", { name = "Hall" }) local _ = ("x"):rep(2e6)`,
		"tests/a.test": "join alice\nalice> say hi\nalice: You say\n",
	})
	for _, command := range []string{"check", "test"} {
		out, err := muddCommand(command, game, "--data", data).CombinedOutput()
		if err == nil || !strings.Contains(string(out), "a string may hold 1 MiB") {
			t.Errorf("%s: %v\n%s", command, err, out)
		}
	}
	saveFile(t, filepath.Join(data, settingsFile), "a-mistake = 1\nmax-string = 4_000_000\n")
	holds(t, succeeds(t, "check", game, "--data", data), "no errors", "a-mistake")
	holds(t, succeeds(t, "test", game, "--data", data), "1 passed")
}
