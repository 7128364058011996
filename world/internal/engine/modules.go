package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mudd/mudd/world/internal/program"
)

// modulesKey holds the names of the modules of the program that last loaded the scripts.
const modulesKey = "mmodules"

// recordModules notes which modules this program has. It fails if p uses one that the
// last program had and this one lacks: every handler that called it would fail, and a
// timer that fails is gone.
func recordModules(e *Engine, p *program.Program) error {
	last, err := e.Store.Get(modulesKey)
	modules := e.bindings.Modules()
	now := strings.Join(modules, " ")
	if err != nil || last == now {
		return err
	}
	for name := range strings.FieldsSeq(last) {
		if at, used := p.UsesUndefined(name); used && !slices.Contains(modules, name) {
			return program.Errors{{File: at.File, Line: at.Line, Message: fmt.Sprintf(
				"the game uses the module %s, which this program was built without; run the program that has it, or take it out of the scripts", name)}}
		}
	}
	e.Store.Put(modulesKey, now)
	return nil
}
