package render

import "testing"

func TestTextForADOSTerminalLeavesTheLastColumn(t *testing.T) {
	for charset, want := range map[Charset]string{CP437: "abcd\r\nefghi\r\n", UTF8: "abcd efghi\r\n"} {
		if got := new(Renderer).Append(nil, "abcd efghi", Profile{Width: 10, Charset: charset}, Wrapped); string(got) != want {
			t.Errorf("%v: got %q", charset, got)
		}
	}
}
