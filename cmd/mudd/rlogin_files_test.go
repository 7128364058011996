package main

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
)

func TestZMODEMOverRlogin(t *testing.T) {
	t.Parallel()
	needs(t, "sz")
	s := configured(t, twoBoards, "--files-free-mb", "1", "--scripts", fileAreaFolder(t))
	s.start()
	conn, err := net.Dial("tcp", "127.0.0.1:"+s.rloginPort())
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	_, err = fmt.Fprint(conn, "\x00the-reefs-secret\x00Night Owl\x00ansi\x00")
	must(t, err)
	m := &modem{client: &client{t: t, conn: conn}}
	go func() {
		_, _ = io.Copy(writerFunc(m.show), conn) // any end is an end
		m.update(func() { m.ended = true })
	}()
	m.expect("Hall", "> ")

	path, data := sample(t, "sizes", 0)
	data = append(data, bytes.Repeat([]byte("\xff\xffss\x00\x19\x00\x50\x00\x00\x00\x00"), 100)...) // as a window's size is sent
	must(t, os.WriteFile(path, data, 0o600))
	dir := t.TempDir()
	m.run("upload pub", dir, 0, "sz", path)
	m.expect("Saved sizes", "Describe")
	m.do("A sample", "Described")
	m.do("file 1", "From Night.Owl@reef.")
	m.run("download 1", dir, 0, "rz")
	m.expect("Sent sizes")
	sameFile(t, filepath.Join(dir, "sizes"), data)
}
