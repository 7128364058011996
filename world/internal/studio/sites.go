package studio

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/luaedit"
	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/source"
)

var plainWords = regexp.MustCompile(`[A-Za-z0-9]{1,30}`)

// files are the scripts that forms may edit, which are the game's own outside lib/, and the
// edits that are to be made in them.
type files struct {
	program *program.Program
	paths   []string // in the order that they load
	parsed  map[string]*luaedit.File
	splices map[string][]luaedit.Splice
}

func newFiles(p *program.Program) *files {
	paths := slices.DeleteFunc(p.Tree.Paths(), func(path string) bool { return !source.IsScript(path) || isLibrarys(path) })
	return &files{p, paths, map[string]*luaedit.File{}, map[string][]luaedit.Splice{}}
}

// parse returns a file, which is blank if it is new. It returns nil for one that forms may not edit.
func (fs *files) parse(path string) *luaedit.File {
	if _, done := fs.parsed[path]; !done && slices.Contains(fs.paths, path) {
		fs.parsed[path], _ = luaedit.Parse(fs.program.Tree[path]) // it has loaded, so it is well formed
	}
	return fs.parsed[path]
}

func (fs *files) splice(path string, s luaedit.Splice) {
	fs.splices[path] = append(fs.splices[path], s)
}

// tree returns the game's files with the edits made. A file that they leave empty goes.
func (fs *files) tree() source.Tree {
	tree := source.Tree{}
	maps.Copy(tree, fs.program.Tree)
	for path, splices := range fs.splices {
		tree[path] = fs.parsed[path].Apply(splices...)
		if strings.TrimSpace(tree[path]) == "" {
			delete(tree, path)
		}
	}
	return tree
}

// A site is a call that gives a definition some of its fields.
type site struct {
	*luaedit.Call
	path string
	arg  int // that has the fields
}

func (s *site) isHelper() bool { return !strings.HasPrefix(s.Name, "mud.") }

func (s *site) overrides() bool {
	options, _ := s.Keys(2)
	return s.Name == "mud.extend" && slices.Contains(options, "override")
}

// has reports whether the site writes out a field, or an entry in one.
func (s *site) has(path ...string) bool {
	keys, _ := s.Keys(s.arg, path[:len(path)-1]...)
	return slices.Contains(keys, path[len(path)-1])
}

// sitesOf returns the call that seems to define an id, or nil, and its extensions, those that win
// last. It finds only calls that write the id out.
func (fs *files) sitesOf(id string) (own *site, extensions []*site) {
	def := fs.program.Definitions[id]
	var helpers, overriding []*site
	for _, path := range fs.paths {
		if def == nil || !strings.Contains(fs.program.Tree[path], id) || fs.parse(path) == nil {
			continue
		}
		for _, call := range fs.parse(path).Calls {
			if call.Text(0) != id {
				continue
			}
			switch s := (&site{call, path, 1}); {
			case s.overrides():
				overriding = append(overriding, s)
			case s.Name == "mud.extend":
				extensions = append(extensions, s)
			case (s.Name == "mud.room" || s.Name == "mud.thing") && path == def.File && (own == nil || s.Spans(def.Line)):
				own = s
			case s.isHelper() && s.FirstTable() > 0:
				s.arg = s.FirstTable()
				helpers = append(helpers, s)
			}
		}
	}
	if own == nil && helpers != nil {
		own = helpers[max(0, slices.IndexFunc(helpers, func(s *site) bool { return s.path == def.File }))]
	}
	return own, append(extensions, overriding...)
}

// insertAfter adds a statement below a call and what belongs with it: ahead of the next definition.
// If the call is nil, it goes at the end.
func (fs *files) insertAfter(path string, after *luaedit.Call, statement string) {
	file := fs.parsed[path]
	var next *luaedit.Call
	for _, call := range file.Calls[slices.Index(file.Calls, after)+1:] {
		defines := call.Statement && call.Name != "mud.spawn" && call.Name != "mud.extend" && fs.program.Definitions[call.Text(0)] != nil
		if after != nil && defines && call.Text(0) != after.Text(0) {
			next = call
			break
		}
	}
	fs.splice(path, file.Insert(statement, next))
}

// fileFor returns a file for an area that has none: AREA.lua, unless a file of that name could be
// taken for another, by require or by a disk that ignores case.
func (fs *files) fileFor(area string) string {
	stem := area
	if !plainID.MatchString(area) || source.CheckPath(area+"-999.lua") != nil || isLibrarys(area+"/") || path.Base(area) == "init" {
		stem = cmp.Or(strings.ToLower(strings.Join(plainWords.FindAllString(area, 3), "-")), "rooms") + "-area"
	}
	taken := map[string]bool{}
	for other := range fs.program.Tree {
		module := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(other), ".lua"), "/init")
		taken[path.Base(module)] = true
	}
	name := stem
	for n := 2; taken[strings.ToLower(path.Base(name))]; n++ {
		if file := fs.parse(name + ".lua"); file != nil && file.IsBlank() {
			return name + ".lua"
		}
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	fs.parsed[name+".lua"], _ = luaedit.Parse("")
	return name + ".lua"
}
