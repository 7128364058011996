package main

import (
	"path/filepath"
	"testing"
)

func TestAWriterFromTheCommandLine(t *testing.T) {
	t.Parallel()
	s := startServer(t)
	wren := s.join("wren")
	failsWith(t, "only a writer has areas", "area", "give", "wren", "keep", "--data", s.data)
	s.operate("grant", "wren", "writer")
	for _, area := range []string{"lib", "mud/thing", "", "a//b", "../a", "a#1", "a b"} {
		failsWith(t, "an area is the start of some ids", "area", "give", "wren", area, "--data", s.data)
	}
	failsWith(t, "area list NAME", "area", "give", "wren", "--data", s.data)
	holds(t, s.operate("area", "give", "wren", "cove"), "wren builds in: cove")
	holds(t, s.operate("who"), "Wren  writer")
	wren.do("@room cove/beach The Beach", "Made The Beach")
	wren.do("@name cove/beach = The Strand", "Set the name")
	wren.do("@name Mine", "outside your areas")

	// The areas and the steps come through a dump.
	s.stop()
	dump := filepath.Join(t.TempDir(), "dump")
	succeeds(t, "dump", dump, "--data", s.data)
	succeeds(t, "load", dump, "--replace", "--data", s.data)
	succeeds(t, "verify", "--data", s.data)
	holds(t, s.operate("area", "list", "wren"), "builds in: cove")
	s.start()
	wren = s.join("wren")
	wren.do("@undo", "Undone: @name cove/beach = The Strand")
	wren.do("@goto cove/beach", "The Beach")

	holds(t, s.operate("area", "take", "wren", "cove"), "wren has no areas")
	wren.do("@name Mine", "no area to build in")
}
