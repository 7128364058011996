package main

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheWebAPIDoesNothingWhileTheDiskFails(t *testing.T) {
	t.Parallel()
	s := startOutpost(t, "[api.bridge]\ntoken = \""+bridgeToken+"\"\n", "--web-port", "0")
	count := s.log.match(t, `browser: (\S+)\n`)[1] + "api/count"
	alice := s.join("alice")
	holds(t, callAPI(t, count, bridgeToken, ""), `{"total":1}`)
	s.limit(unix.RLIMIT_FSIZE, 1)
	alice.send("chat anyone?")
	s.log.match(t, "cannot save")
	holds(t, callAPI(t, count, bridgeToken, ""), "503 Service Unavailable", "nothing was done")
	s.limit(unix.RLIMIT_FSIZE, unix.RLIM_INFINITY)
	s.log.match(t, "saving works again")
	holds(t, callAPI(t, count, bridgeToken, ""), `{"total":2}`)
}
