package po

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	file := Parse(`# A comment.
#, fuzzy
msgid ""
msgstr "Plural-Forms: nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : "
"n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2;\n"

msgctxt "c"
msgid "a" "b"
  "c"
msgstr "\t\"\\\101\x42\303\244\n"
msgid "one"
msgid_plural "many"
msgstr[0] "0"
msgstr[1] "1"
msgstr [2] "2"

#, c-format, fuzzy
#| msgid "old"
msgid "doubtful"
msgstr "x"

msgid "untranslated"
msgstr ""

#, fuzzy
#~ msgid "obsolete"
#~ msgstr "x"

msgid "last"
msgstr "y" # why`)
	want := []Entry{
		{Key{"c", "abc"}, "", []string{"\t\"\\ABä\n"}, 8},
		{Key{"", "one"}, "many", []string{"0", "1", "2"}, 11},
		{Key{"", "last"}, "", []string{"y"}, 29},
	}
	if !reflect.DeepEqual(file.Entries, want) || file.Problems != nil {
		t.Errorf("got %v, with the problems %v", file.Entries, file.Problems)
	}
	for n, form := range map[int64]int{0: 2, 1: 0, 2: 1, 5: 2, 11: 2, 21: 0, 22: 1, 112: 2} {
		if got := file.Rule.Form(n); got != form {
			t.Errorf("%d has form %d, not %d", n, got, form)
		}
	}
}

func TestAMistakeCostsOnlyItsEntry(t *testing.T) {
	header := func(rule string) string { return `msgid ""|msgstr "Plural-Forms: ` + rule + `\n"` }
	for text, want := range map[string]string{
		`msgid "a"|msgstr "b`:                                       "2: expected text between",
		`msgid "a"|msgstr "say "b""`:                                "2: expected text between",
		`msgid "a"|msgstr „b“`:                                      "2: expected text between",
		`msgid "a"|msgstr "\q"`:                                     `2: \q is no escape`,
		`msgid "a"|msgstr "\377"`:                                   "2: this line is not in the encoding",
		`msgid "a"`:                                                 "1: this entry has no msgstr",
		`msgstr "a"`:                                                "1: this msgstr does not follow",
		`<<<<<<< HEAD`:                                              "1: expected msgid",
		`msgid "a"|msgtsr "b"`:                                      "2: expected msgid",
		`msgid "a"|msgstr[0] "b"`:                                   "2: an entry with no msgid_plural",
		`msgid "a"|msgid_plural "b"|msgstr "c"`:                     "3: expected msgstr[0]",
		`msgid "a"|msgid_plural "b"|msgstr[0] "c"`:                  "1: this entry has 1 plural forms",
		`msgid "a"|msgid_plural "b"|msgstr[0] "c"|msgstr[1] ""`:     "1: some of this entry's",
		`msgid "ok"|msgstr "fine"`:                                  "3: this msgid is already translated at line 1",
		header("nplurals=2; plural=n +;"):                           "1: Plural-Forms: \"n +\" is not",
		header("nplurals=2; plural=n;"):                             "1: Plural-Forms: for n = 2",
		`msgid "a"|msgstr ""` + strings.Repeat(`|"12345678"`, 9000): "8194: this text is longer",
		header("nplurals=2; plural=" + strings.Repeat("(", 9000)):   "1: Plural-Forms: expected",
		header("nplurals=2; plural=n/0;"):                           "1: Plural-Forms: for n = 2",
		header("two"):                                               "1: Plural-Forms: expected",
	} {
		file := Parse(strings.ReplaceAll(text+`|msgid "ok"|msgstr "fine"`, "|", "\n"))
		if len(file.Problems) != 1 || !strings.HasPrefix(fmt.Sprint(file.Problems[0].Line, ": ", file.Problems[0].Message), want) {
			t.Errorf("%s: got %v, want %s", text, file.Problems, want)
		}
		if len(file.Entries) != 1 || file.Entries[0].ID != "ok" {
			t.Errorf("%s: the entries are %v", text, file.Entries)
		}
	}
}

func TestATemplateReadsBack(t *testing.T) {
	keys := []Key{{"", "two\nlines\n"}, {"c", "\"q\" \\ \t \x1b[1m ä"}}
	var text strings.Builder
	if err := WriteTemplate(&text, "a\ngame", []Message{{Key: keys[0], Comments: []string{"x"}}, {Key: keys[1], Plural: "p"}}); err != nil {
		t.Fatal(err)
	}
	file := Parse(strings.NewReplacer("\\n\"\nmsgstr \"\"", "\\n\"\nmsgstr \"x\"", `] ""`, `] "x"`).Replace(text.String()))
	if file.Problems != nil || !slices.EqualFunc(file.Entries, keys, func(e Entry, key Key) bool { return e.Key == key }) {
		t.Errorf("got %v and %v from\n%s", file.Entries, file.Problems, &text)
	}
}
