package webhook

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"syscall"
	"time"
)

const (
	requestTime    = 15 * time.Second
	maxAnswerBytes = 64 << 10
)

// Discord's codes for a webhook that has been deleted, and for one whose token is wrong.
// It bans an address that goes on using either.
const (
	unknownWebhook = 10015
	invalidToken   = 50027
)

// Unlike a client, a transport follows no redirect and puts no URL in its errors. It keeps
// no connection, since it would log whatever came unasked on an idle one.
var transport = &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true, MaxResponseHeaderBytes: maxAnswerBytes}

type verdict int

const (
	delivered   verdict = iota
	limited             // the other end asks for a pause
	failed              // it may work later
	rejected            // the message is at fault
	misdirected         // the URL is at fault
	gone                // the URL will never work again
)

// A result is what came of one request.
type result struct {
	verdict verdict
	problem string        // in this package's own words
	wait    time.Duration // that the other end wants before the next request
}

func send(ctx context.Context, to *url.URL, m *message) result {
	ctx, cancel := context.WithTimeout(ctx, requestTime)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, to.String(), bytes.NewReader(m.Body))
	if err != nil {
		return result{verdict: misdirected, problem: "the url is not valid"}
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "mudd")
	request.Header.Set("Idempotency-Key", m.ID)
	if to.User != nil {
		password, _ := to.User.Password()
		request.SetBasicAuth(to.User.Username(), password)
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return result{verdict: failed, problem: describe(err)}
	}
	defer response.Body.Close()
	return judge(response, time.Now())
}

// describe says why a request got no answer. The error's own text may hold the host.
func describe(err error) string {
	var (
		lookup      *net.DNSError
		certificate *tls.CertificateVerificationError
		notTLS      tls.RecordHeaderError
		network     net.Error
		system      syscall.Errno
	)
	switch {
	case errors.As(err, &lookup):
		return "its host's name could not be looked up"
	case errors.As(err, &certificate):
		return "its certificate is not trusted, has expired or is for another name"
	case errors.As(err, &notTLS):
		return "it does not speak HTTPS"
	case errors.As(err, &network) && network.Timeout():
		return fmt.Sprintf("it did not answer within %v", requestTime)
	case errors.As(err, &system):
		return system.Error()
	}
	return "the connection ended without an answer in HTTP"
}

func judge(response *http.Response, now time.Time) result {
	status := response.StatusCode
	r := result{wait: waitAsked(response.Header, now)}
	if status/100 == 2 {
		return r
	}
	var answer struct {
		Code       int     `json:"code"`
		RetryAfter float64 `json:"retry_after"`
	}
	_ = json.NewDecoder(io.LimitReader(response.Body, maxAnswerBytes)).Decode(&answer) // only Discord need answer so
	r.wait = max(r.wait, duration(answer.RetryAfter))
	r.problem = fmt.Sprintf("HTTP %d %s", status, http.StatusText(status))
	if answer.Code > 0 && answer.Code < 1_000_000 { // a longer one could be part of the URL
		r.problem += fmt.Sprintf(", code %d", answer.Code)
	}
	switch {
	case status == http.StatusTooManyRequests:
		r.verdict = limited
	case status >= 500, status == http.StatusRequestTimeout, status == http.StatusTooEarly:
		r.verdict = failed
	case status == http.StatusGone, answer.Code == unknownWebhook, answer.Code == invalidToken:
		r.verdict = gone
	case status/100 == 3:
		r.verdict = misdirected
		r.problem += "; redirects are not followed"
	case status == http.StatusUnauthorized, status == http.StatusForbidden, status == http.StatusNotFound, status == http.StatusMethodNotAllowed:
		r.verdict = misdirected
	default:
		r.verdict = rejected
	}
	return r
}

// waitAsked returns the longest pause that an answer's headers call for.
func waitAsked(header http.Header, now time.Time) time.Duration {
	if theirs, err := http.ParseTime(header.Get("Date")); err == nil { // the two clocks may differ
		now = theirs
	}
	wait := duration(number(header.Get("Retry-After")))
	if until, err := http.ParseTime(header.Get("Retry-After")); err == nil {
		wait = duration(until.Sub(now).Seconds())
	}
	if header.Get("X-RateLimit-Remaining") != "0" {
		return wait
	}
	if after := header.Get("X-RateLimit-Reset-After"); after != "" {
		return max(wait, duration(number(after)))
	}
	return max(wait, duration(number(header.Get("X-RateLimit-Reset"))-float64(now.UnixMilli())/1000))
}

// number returns 0 for text that is not one.
func number(text string) float64 {
	n, _ := strconv.ParseFloat(text, 64)
	return n
}

// duration returns a time that the other end has given, within reason.
func duration(seconds float64) time.Duration {
	if seconds > 0 { // which NaN is not
		return time.Duration(min(seconds, maxAge.Seconds()) * float64(time.Second))
	}
	return 0
}
