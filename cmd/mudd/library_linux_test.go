package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The server hashes a password itself if its child fails, and then kills the child.
// So a child that is still there has done the work.
func TestAProgramThatCallsMainHashesPasswordsInAChild(t *testing.T) {
	t.Parallel()
	s := startOutsideServer(t)
	s.join("alice")
	var children string
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", s.cmd.Process.Pid))
	for _, list := range lists {
		for pid := range strings.FieldsSeq(loadFile(t, list)) {
			args, err := os.ReadFile("/proc/" + pid + "/cmdline")
			must(t, err)
			children += string(args)
		}
	}
	holds(t, children, "hash-passwords")
}
