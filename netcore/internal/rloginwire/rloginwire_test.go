package rloginwire

import (
	"slices"
	"strings"
	"testing"
)

func TestSizesAreFoundHoweverTheInputIsSplit(t *testing.T) {
	input := slices.Concat([]byte("a\xff"), Size(255, 24), []byte("\xff\xffsb"), Size(80, 50), []byte("\xff"))
	for size := 1; size <= len(input); size++ {
		var filter SizeFilter
		var typed []byte
		var sizes []int
		for part := range slices.Chunk(input, size) {
			typed = filter.Append(typed, part, func(width, height int) { sizes = append(sizes, width, height) })
		}
		if !filter.Undecided() || string(filter.Release(typed)) != "a\xff\xff\xffsb\xff" || !slices.Equal(sizes, []int{255, 24, 80, 50}) {
			t.Errorf("in parts of %d: %q and %v", size, typed, sizes)
		}
	}
}

func TestTheMarkInAnUploadIsNoSize(t *testing.T) {
	const upload = "a\xff\xffssan image"
	typed := new(SizeFilter).Append(nil, []byte(upload), func(width, height int) { t.Errorf("resized to %d by %d", width, height) })
	if string(typed) != upload {
		t.Errorf("got %q", typed)
	}
}

func TestReadHello(t *testing.T) {
	input := strings.NewReader("\x00secret\x00\x00ansi/9600\x00look")
	if got, err := ReadHello(input); err != nil || got != (Hello{"secret", "", "ansi/9600"}) || input.Len() != len("look") {
		t.Errorf("got %q, %v", got, err)
	}
	for _, bad := range []string{"GET /\x00\x00\x00\x00", "\x00a\x00b\x00c", "\x00" + strings.Repeat("a", maxField+1) + "\x00\x00\x00"} {
		if _, err := ReadHello(strings.NewReader(bad)); err == nil {
			t.Errorf("%q passes", bad)
		}
	}
}
