package lint

import (
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/scripts"
	"github.com/mudd/mudd/world/internal/lint/luals"
)

// These tests hold the definitions for editors, from which check learns what the library
// reads, to the library's files and to its page of the docs.

func libraryText(t *testing.T) string {
	t.Helper()
	var all strings.Builder
	err := fs.WalkDir(scripts.Library(), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(scripts.Library(), path)
		all.Write(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

// documentedRows returns the cells of each row of the library's tables whose heading starts so.
func documentedRows(t *testing.T, heading string) (rows [][]string) {
	t.Helper()
	var page []byte
	for _, name := range []string{"library.md", "signals.md"} {
		text, err := os.ReadFile("../../../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		page = append(append(page, text...), '\n')
	}
	for table := range strings.SplitSeq(string(page), "\n\n") {
		if !strings.HasPrefix(table, "| "+heading) {
			continue
		}
		for _, row := range strings.Split(strings.TrimSpace(table), "\n")[2:] {
			rows = append(rows, strings.Split(strings.Trim(row, "| "), " | "))
		}
	}
	if rows == nil {
		t.Fatalf("the page has no table of %q", heading)
	}
	return rows
}

func matches(pattern, text string) (found []string) {
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, m[1])
	}
	return found
}

const quotedName = "`(\\w+)[^`]*`"

var dataClasses = []string{"Fields", "Door", "Shop", "Entry", "Step"}

func TestDocumentedFieldsAreDeclared(t *testing.T) {
	for _, row := range documentedRows(t, "Field") {
		for _, name := range matches(quotedName, row[0]) {
			if !slices.ContainsFunc(dataClasses, func(class string) bool { return declared().Types[class].Field(name) != nil }) {
				t.Errorf("scripts/luals lacks the field %s", name)
			}
		}
	}
}

func TestTheLibraryReadsWhatIsDeclaredForIt(t *testing.T) {
	library := libraryText(t)
	for _, class := range append([]string{"Settings", "View", "BoardSettings"}, dataClasses...) {
		for _, f := range declared().Types[class].Fields {
			if f.File != engineFile && !regexp.MustCompile(`[."]`+f.Name+`\b`).MatchString(library) {
				t.Errorf("the library does not read %s.%s", class, f.Name)
			}
		}
	}
}

func TestDocumentedSignalsAreDeclared(t *testing.T) {
	for _, row := range append(documentedRows(t, "Signal"), documentedRows(t, "Question")...) {
		for _, name := range matches(quotedName, row[0]) {
			var params []string
			if signal := declared().Types["Signals"].Field(name); signal != nil {
				for _, param := range signal.Type.Fields {
					params = append(params, param.Name)
				}
			}
			if got := strings.Join(params, ", "); got != row[1] {
				t.Errorf("the signal %s is declared with (%s), and documented with (%s)", name, got, row[1])
			}
		}
	}
}

func TestActionsAreDeclared(t *testing.T) {
	library, actions := libraryText(t), libraryActions()
	documented, _, _ := strings.Cut(documentedRows(t, "Field of a step")[0][1], "or a word")
	for _, action := range append(matches(`"did", \w+, "(\w+)"`, library), matches(quotedName, documented)...) {
		if !actions[action] {
			t.Errorf("scripts/luals lacks the action %s", action)
		}
	}
	for action := range actions {
		if !strings.Contains(library, `"`+action+`"`) {
			t.Errorf("the library has no action %s", action)
		}
	}
}

// A name that is not declared would let any value pass.
func TestEveryTypeIsKnown(t *testing.T) {
	builtIn := []string{"any", "nil", "true", "table", "function", "mud"}
	var visit func(*luals.Type)
	visit = func(typ *luals.Type) {
		if typ == nil {
			return
		}
		if typ.Kind == luals.Named && declared().Types[typ.Name] == nil && typeWords[typ.Name] == "" && !slices.Contains(builtIn, typ.Name) {
			t.Errorf("scripts/luals uses the type %s, and does not declare it", typ.Name)
		}
		for _, inner := range append([]*luals.Type{typ.Key, typ.Element}, typ.Choices...) {
			visit(inner)
		}
		for _, f := range typ.Fields {
			visit(f.Type)
		}
	}
	for _, all := range []map[string]*luals.Type{declared().Types, declared().Functions} {
		for _, typ := range all {
			visit(typ)
		}
	}
}

func TestTheDirectionsAreTheLibrarys(t *testing.T) {
	if want := matches(`name = "(\w+)", short = `, libraryText(t)); !slices.Equal(directions, want) {
		t.Errorf("check knows %v, and the library %v", directions, want)
	}
}

func TestTheSuggestedTagsExist(t *testing.T) {
	for _, word := range tagWords() {
		if !isTag(word) {
			t.Errorf("mud.fmt has no tag {%s}", word)
		}
	}
}
