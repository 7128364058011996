package lint

import (
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"github.com/mudd/mudd/world/internal/program"
	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/syntax"
)

// checkRoles finds a player's role compared with "writer", which it never is.
func checkRoles(c *checker) {
	isSlip := func(field, word ast.Expr) bool {
		text, _ := syntax.Literal(word)
		return syntax.Path(field) == "player.role" && text == "writer"
	}
	for file, text := range c.Scripts() {
		if c.IsLibrary(file) || !strings.Contains(text, "writer") {
			continue
		}
		tree, _ := sandbox.Parse(file, text) // a file that does not parse is reported already
		syntax.Walk(tree, func(node ast.PositionHolder) bool {
			if e, ok := node.(*ast.RelationalOpExpr); ok && (isSlip(e.Lhs, e.Rhs) || isSlip(e.Rhs, e.Lhs)) {
				c.warn(program.Place{File: file, Line: e.Line()}, `a writer's player.role is "player"; ask mud.role(player)`)
			}
			return true
		})
	}
}
