package luaapi

import (
	"cmp"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/catalog"
	"github.com/mudd/mudd/world/internal/po"
)

// language binds the game's translations.
type language struct{ *API }

func (a language) register() {
	a.addToMud(a.wrap(functions{"language": a.code, "translate": a.translate, "vocabulary": a.vocabulary,
		"forms": a.either("mud.forms", a.loader.Forms, nil)}))
}

// catalog returns the translations of the program that is loading, or else running.
func (a *API) catalog() *catalog.Catalog { return cmp.Or(a.loader.Loading(), a.task.Program()).Catalog }

// code is mud.language.
func (a language) code(l *lua.LState) int {
	return push(l, lua.LString(a.catalog().Code), lua.LBool(!a.catalog().Empty()))
}

// translate is mud.translate.
func (a language) translate(l *lua.LState) int {
	key := po.Key{ID: l.CheckString(1), Context: l.OptString(2, "")}
	a.vm.Charge(l, 5+len(key.ID)/16, 0)
	if l.Get(3) == lua.LNil {
		a.loader.NoteMessage(key)
	}
	return push(l, stringOrNil(a.catalog().Text(key, float64(l.OptNumber(3, 1)))))
}

// vocabulary is mud.vocabulary.
func (a language) vocabulary(l *lua.LState) int {
	context, all := l.CheckString(1), fields{}
	for e := range a.catalog().Entries() {
		a.vm.Charge(l, 1, 0)
		if e.Context == context {
			a.vm.Charge(l, 50, 200+4*len(e.Texts[0]))
			all[e.ID] = stringList(l, a.catalog().Words(context, e.ID))
		}
	}
	return push(l, a.table(all))
}
