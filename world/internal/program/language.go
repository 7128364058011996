package program

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/po"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
	"github.com/mudd/mudd/world/internal/syntax"
	"github.com/mudd/mudd/world/internal/verb"
)

// Files translate sentences as they load, before the setting that names the language is
// known. So a load assumes the language that is running, and is done again if that was wrong.

const languageKey = lua.LString("language")

// language returns the code of the language that p's settings ask for. If that cannot be
// had, it returns English, and perhaps a warning.
func (ld *Loader) language(p *Program) (string, *sandbox.Error) {
	value := p.Settings.RawGet(languageKey)
	text, _ := value.(lua.LString)
	code, lineage := string(text), catalog.Lineage(string(text))
	if !lua.LVAsBool(value) || code == catalog.English {
		return catalog.English, nil
	}
	own, builtIn := false, slices.Contains(lineage, catalog.English)
	for _, one := range lineage {
		_, found := p.Tree[source.Languages+one+".po"]
		_, copied := p.Tree[source.LibraryLanguages+one+".po"]
		own, builtIn = own || found || copied, builtIn || slices.Contains(ld.builtInLanguages(), one)
	}
	at := p.placeOfSetting(languageKey)
	switch {
	case own:
		return code, nil
	// Games had settings of this name before the engine did.
	case !readsLanguageSetting(p.Tree):
	case builtIn:
		return catalog.English, at.errorf("the game reads the setting 'language' for itself, so it stays in English; "+
			"to play in %q, add the file lang/%s.po, which may be empty", code, code)
	default:
		return catalog.English, nil
	}
	if builtIn {
		return code, nil
	}
	return catalog.English, at.errorf("there is no language %q, so the game is in English; give a code that is built in (%s), "+
		"or that of a file lang/CODE.po, which mudd messages starts", value.String(), strings.Join(ld.builtInLanguages(), ", "))
}

func (ld *Loader) builtInLanguages() []string {
	codes := []string{catalog.English}
	if ld.Catalogs != nil {
		files, _ := fs.Glob(ld.Catalogs, source.LibraryLanguages+"*.po") // the pattern is sound
		for _, file := range files {
			codes = append(codes, strings.TrimSuffix(path.Base(file), ".po"))
		}
	}
	return codes
}

func (p *Program) placeOfSetting(key lua.LValue) (at Place) {
	for _, u := range p.inOrder() {
		for _, s := range u.settings {
			if s.key == key {
				at = s.Place
			}
		}
	}
	return at
}

// readsLanguageSetting reports whether a file has mud.game().language, or the same through a local.
func readsLanguageSetting(files source.Tree) (reads bool) {
	for name, text := range files {
		if !source.IsScript(name) || !strings.Contains(text, string(languageKey)) {
			continue
		}
		tree, _ := sandbox.Parse(name, text) // a syntax error is reported elsewhere
		holders := map[string]bool{}
		isSettings := func(e ast.Expr) bool {
			if call, ok := e.(*ast.FuncCallExpr); ok {
				return syntax.Path(call.Func) == "mud.game"
			}
			return holders[syntax.Path(e)]
		}
		syntax.Bindings(tree, func(local string, value ast.Expr) { holders[local] = holders[local] || isSettings(value) })
		syntax.Walk(tree, func(node ast.PositionHolder) bool {
			if field, ok := node.(*ast.AttrGetExpr); ok && isSettings(field.Object) {
				key, _ := syntax.Literal(field.Key)
				reads = reads || key == string(languageKey)
			}
			return !reads
		})
	}
	return reads
}

// holdsForms reports whether a file of the library is the word forms of p's language.
func (p *Program) holdsForms(file string) bool {
	code, inFolder := strings.CutPrefix(strings.TrimSuffix(file, ".lua"), source.LibraryLanguages)
	return inFolder && slices.Contains(catalog.Lineage(p.Catalog.Code), code)
}

// warnOfLanguage adds the mistakes in the setting and the catalog to p's warnings.
func (p *Program) warnOfLanguage(setting *sandbox.Error) {
	var forms []string
	for _, u := range p.units {
		forms = append(forms, u.forms...)
	}
	slices.Sort(forms)
	problems := slices.Clone(p.Catalog.Problems)
	if len(forms) > 0 {
		problems = append(problems, p.Catalog.UnknownForms(slices.Compact(forms))...)
	}
	if setting != nil {
		problems = append(problems, setting)
	}
	p.LanguageWarnings = problems[:min(len(problems), maxProblems)]
	p.Warnings = append(p.Warnings, p.LanguageWarnings...)
}

// Forms is mud.forms.
func (ld *Loader) Forms(l *lua.LState) int {
	l.CheckTable(1).ForEach(func(name, _ lua.LValue) {
		ld.VM.Charge(l, 10, 32)
		ld.unit.forms = append(ld.unit.forms, name.String())
	})
	return 0
}

// NoteMessage tells OnMessage, if that is set, that the file which is loading has asked for a translation.
func (ld *Loader) NoteMessage(key po.Key) {
	if ld.OnMessage != nil && ld.unit != nil {
		ld.OnMessage(key, ld.unit.path)
	}
}

// translated returns verbs, followed by the other ways to type them in p's language.
func (p *Program) translated(verbs ...*verb.Verb) []*verb.Verb {
	if p.Catalog.Empty() {
		return verbs
	}
	all := slices.Clone(verbs)
	for _, v := range verbs {
		all = append(all, v.Translations(func(word string) []string { return p.Catalog.Words(catalog.Command, word) }, catalog.Rest)...)
	}
	return all
}
