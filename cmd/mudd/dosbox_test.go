//go:build dosbox

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func TestTheDOSBoxPage(t *testing.T) {
	needs(t, "dosbox")
	page := loadPage(t, "dosbox.md")
	s := configured(t, blocksOf(page, "toml")[0])
	saveFile(t, filepath.Join(s.data, "hello.s"), loadFile(t, "testdata/dosdoor/hello.s"))
	shell := exec.Command("sh", "-ec", blocksOf(page, "sh")[0])
	shell.Dir = s.data
	if out, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	s.start()

	alice, saved := s.join("alice"), filepath.Join(s.data, "doors/hello/SAVED.TXT")
	alice.do("door hello", "══ Hello from DOS, Alice.", "Say something: ")
	alice.do("café", "café", "Saved. Goodbye.", "You are back.")
	holds(t, loadFile(t, saved), "caf\x82")

	alice.do("door hello", "Say something: ")
	_, err := alice.conn.Write([]byte("cut off"))
	must(t, err)
	alice.expect("cut off")
	alice.conn.Close()
	for deadline, tick := time.Now().Add(patience), time.Tick(10*time.Millisecond); ; <-tick {
		if text, _ := os.ReadFile(saved); string(text) == "cut off" {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("after the caller went, the door had saved %q", text)
		}
	}
}
