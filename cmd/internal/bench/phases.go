package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	maxSessions = 100_000
	maxRate     = 200_000
	maxDuration = time.Hour
	// prompt ends every answer. It follows overheard text too, so it is a last resort.
	prompt = "> "
)

// A command is a line to send, and the text by which its answer is known.
type command struct {
	verb         string
	line, answer []byte
}

var commandFormat = regexp.MustCompile(`^(\d{1,3}):(.+)=(.+)$`)

func (p *plan) check() error {
	p.rates = slices.DeleteFunc(p.rates, func(rate int) bool { return rate == 0 })
	others := []int{p.stalled, p.flooders, p.guessers, p.churn}
	counts := append([]int{p.sessions - 1, p.inFlight, p.shouts}, others...)
	switch {
	case slices.Min(counts) < 0 || slices.Max(counts) > maxSessions:
		return fmt.Errorf("--sessions is from 1, and the other counts from 0, up to %d", maxSessions)
	case len(p.rates) > 0 && (slices.Min(p.rates) < 0 || slices.Max(p.rates) > maxRate):
		return fmt.Errorf("--rate is up to %d", maxRate)
	case p.duration <= 0 || max(p.duration, p.hold, p.soak, p.warmUp) > maxDuration:
		return fmt.Errorf("--duration, --warm-up, --hold and --soak are up to %v", maxDuration)
	case (slices.Max(others) > 0 || p.warmUp > 0) && len(p.rates) == 0:
		return errors.New("--warm-up, --stalled, --flooders, --guessers and --churn need a --rate")
	}
	for _, text := range p.commands {
		parts := commandFormat.FindStringSubmatch(text)
		if parts == nil || len(parts[3]) > maxAnswerBytes {
			return fmt.Errorf("--command %q is not WEIGHT:LINE=ANSWER, with an answer of at most %d bytes", text, maxAnswerBytes)
		}
		weight, _ := strconv.Atoi(parts[1])
		if parts[3] == "*" {
			parts[3] = prompt
		}
		verb, _, _ := strings.Cut(parts[2], " ")
		p.mix = append(p.mix, slices.Repeat([]command{{verb, []byte(parts[2] + "\r\n"), []byte(parts[3])}}, weight)...)
	}
	if len(p.mix) == 0 {
		return errors.New("no --command has any weight")
	}
	return nil
}

// A run is one plan carried out on one server.
type run struct {
	*plan
	*crowd
	pid      int
	disk     disk
	dice     *rand.Rand
	progress io.Writer
	result   result
	err      error
}

func (p *plan) run(t target, progress io.Writer) (result, error) {
	c, err := newCrowd(t.address, p)
	if err != nil {
		return nil, err
	}
	r := &run{plan: p, crowd: c, pid: t.pid, dice: rand.New(rand.NewPCG(1, 1)), progress: progress}
	if t.data != "" {
		if r.disk, err = diskUnder(t.data); err != nil {
			fmt.Fprintf(progress, "  (writes and syncs are not counted: %v)\n", err)
		}
	}
	began := time.Now()
	r.logIn()
	if r.err == nil {
		time.Sleep(time.Until(began.Add(p.hold)))
	}
	if p.login {
		r.warm()
		for _, rate := range p.rates {
			r.paced(fmt.Sprint("paced_", rate), rate, p.duration)
		}
		r.saturated()
		r.shout()
		r.besideOthers()
	}
	r.leave()
	return r.result, r.err
}

func (r *run) record(name string, value float64) {
	r.result.record(r.progress, name, value)
}

func (r *run) usage() usage {
	u, err := usageOf(r.pid)
	if r.err == nil {
		r.err = err
	}
	return u
}

func (r *run) logIn() {
	before, began := r.usage(), time.Now()
	fmt.Fprintf(r.progress, "  connecting %d sessions\n", r.sessions)
	if r.err == nil {
		r.err = r.fill(r.sessions, r.login)
	}
	if r.err != nil {
		return
	}
	r.record("login_s", time.Since(began).Seconds())
	if after := r.usage(); r.pid != 0 {
		r.record("login_cpu_us", float64((after.cpu-before.cpu).Microseconds())/float64(r.sessions))
		r.record("memory_per_session_kib", (after.kibibytes-before.kibibytes)/float64(r.sessions))
	}
}

// warm plays unmeasured. It first writes out what the machine has cached, such as
// the game's files, so that the disk's counters do not charge that to a phase.
func (r *run) warm() {
	if r.warmUp > 0 && r.err == nil {
		r.disk.flush()
		r.pace("warm-up", r.rates[0], r.warmUp)
	}
}

// command has a random idle player send a command from the mix. The crowd must
// be locked. It reports false if it finds nobody idle.
func (r *run) command(due time.Time, then func(*player)) bool {
	for range 64 {
		if p := r.players[r.dice.IntN(len(r.players))]; p.then == nil && !p.closed {
			c := r.mix[r.dice.IntN(len(r.mix))]
			p.due, p.verb = due, c.verb
			if bytes.Contains(c.line, stampHere) {
				p.stamp = r.speech.stamp()
				c.line = bytes.Replace(c.line, stampHere, p.stamp, 1)
			}
			p.ask(c.line, c.answer, then)
			return true
		}
	}
	return false
}

// until waits for a condition, which it tests with the crowd locked.
func (r *run) until(what string, done func() bool) {
	for deadline := time.Now().Add(patience); r.err == nil; time.Sleep(time.Millisecond) {
		r.mutex.Lock()
		finished, lost := done(), r.lost
		r.mutex.Unlock()
		switch {
		case lost > 0:
			r.err = fmt.Errorf("%s: the server closed %d sessions", what, lost)
		case finished:
			return
		case time.Now().After(deadline):
			r.err = fmt.Errorf("%s: some answers never came; does each ANSWER of --command match this game?", what)
		}
	}
}

// pace sends at a fixed rate, and returns the latencies of each verb. They count from
// when a command was due, so a server that falls behind cannot hide it.
func (r *run) pace(name string, rate int, length time.Duration) map[string][]time.Duration {
	total := max(1, int(float64(rate)*length.Seconds()))
	latencies, sent, waiting := map[string][]time.Duration{}, 0, total
	answered := func(p *player) {
		latencies[p.verb] = append(latencies[p.verb], time.Since(p.due))
		waiting--
	}
	began := time.Now()
	due := func() time.Time { return began.Add(time.Duration(sent) * time.Second / time.Duration(rate)) }
	for r.err == nil && sent < total && time.Since(began) < length+patience {
		time.Sleep(max(time.Until(due()), 50*time.Microsecond))
		r.mutex.Lock()
		for now := time.Now(); sent < total && !due().After(now) && r.command(due(), answered); {
			sent++
		}
		r.mutex.Unlock()
	}
	r.until(name, func() bool { return waiting == 0 })
	return latencies
}

func (r *run) paced(name string, rate int, length time.Duration) {
	if r.err != nil {
		return
	}
	start := r.startPhase(name)
	latencies := r.pace(name, rate, length)
	if r.err != nil {
		return
	}
	all := slices.Concat(slices.Collect(maps.Values(latencies))...)
	r.endPhase(name, start, len(all))
	r.recordTimes(name, all)
	if r.byCommand {
		for _, verb := range slices.Sorted(maps.Keys(latencies)) {
			r.recordTimes(name+"_"+verb, latencies[verb])
		}
	}
}

func (r *run) recordTimes(name string, times []time.Duration) {
	if len(times) > 0 {
		r.record(name+"_p50_ms", milliseconds(percentile(times, 0.5)))
		r.record(name+"_p99_ms", milliseconds(percentile(times, 0.99)))
	}
}

// A reading is the state of the server's counters at one moment.
type reading struct {
	usage
	writes
	at time.Time
}

func (r *run) reading() reading {
	written, err := r.disk.writes()
	if r.err == nil {
		r.err = err
	}
	return reading{r.usage(), written, time.Now()}
}

func (r *run) startPhase(name string) reading {
	fmt.Fprintf(r.progress, "  starting %s\n", name)
	r.mutex.Lock()
	r.speech.restart()
	r.mutex.Unlock()
	return r.reading()
}

// endPhase records what the phase's commands cost, and how late their speech was overheard.
func (r *run) endPhase(name string, start reading, commands int) {
	end := r.reading()
	seconds := end.at.Sub(start.at).Seconds()
	r.mutex.Lock()
	ages := r.speech.restart()
	r.mutex.Unlock()
	if r.pid != 0 {
		cpu := end.cpu - start.cpu
		r.record(name+"_cpu_us", float64(cpu.Microseconds())/float64(commands))
		r.record(name+"_cpu_percent", 100*cpu.Seconds()/seconds)
		r.record(name+"_memory_mib", end.kibibytes/1024)
	}
	if r.disk != "" {
		r.record(name+"_written_kib_per_s", (end.bytes-start.bytes)/1024/seconds)
		r.record(name+"_syncs_per_s", (end.syncs-start.syncs)/seconds)
	}
	r.recordTimes(name+"_overheard", ages)
}

func (r *run) saturated() {
	if r.inFlight == 0 || r.err != nil {
		return
	}
	start := r.startPhase("saturated")
	began, answered, flying := start.at, 0, 0
	var next func(*player)
	next = func(*player) {
		answered++
		if time.Since(began) >= r.duration || !r.command(began, next) {
			flying--
		}
	}
	r.mutex.Lock()
	for flying < min(r.inFlight, max(1, r.sessions/2)) && r.command(began, next) {
		flying++
	}
	r.mutex.Unlock()
	time.Sleep(r.duration)
	r.until("saturated", func() bool { return flying == 0 })
	if r.err != nil {
		return
	}
	r.record("saturated_per_s", float64(answered)/time.Since(began).Seconds())
	r.endPhase("saturated", start, answered)
}

func (r *run) shout() {
	var times []time.Duration
	for range r.shouts {
		if r.err != nil {
			return
		}
		word, waiting := strconv.FormatUint(rand.Uint64(), 36), len(r.players)
		r.mutex.Lock()
		began := time.Now()
		for _, p := range r.players {
			p.ask(nil, []byte(word), func(*player) {
				if waiting--; waiting == 0 {
					times = append(times, time.Since(began))
				}
			})
		}
		began = time.Now()
		r.players[0].write([]byte("shout " + word + "\r\n"))
		r.mutex.Unlock()
		r.until("shout", func() bool { return waiting == 0 })
	}
	if len(times) > 0 {
		r.record("shout_ms", milliseconds(percentile(times, 0.5)))
	}
}

// leave drops every session at once, and measures the server until it is idle.
func (r *run) leave() {
	before := r.usage()
	if err := r.engine.Stop(); r.err != nil || err != nil || r.pid == 0 {
		return
	}
	last := r.untilQuiet(10 * time.Millisecond)
	r.record("drop_cpu_us", float64((last.cpu-before.cpu).Microseconds())/float64(r.sessions))
	r.record("descriptors_left", descriptorsOf(r.pid))
}

// untilQuiet waits until the server uses at most so much CPU in a quarter second.
func (r *run) untilQuiet(most time.Duration) usage {
	last := r.usage()
	for began := time.Now(); time.Since(began) < patience; {
		time.Sleep(250 * time.Millisecond)
		now := r.usage()
		if now.cpu-last.cpu <= most {
			break
		}
		last = now
	}
	return last
}
