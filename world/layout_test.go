package world_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mudd/mudd/world/internal/engine"
)

// inspectCode calls visit for each node of the Go under root, leaving out tests.
func inspectCode(t *testing.T, root string, visit func(path string, node ast.Node)) {
	must(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "bin", "testdata"}, entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			visit(path, node)
		}
		return nil
	}))
}

func TestNoTypeHasTooManyMethods(t *testing.T) {
	const most = 60
	// These are over already, and must not grow. Most of VM's are Lua's standard library.
	larger := map[string]int{"../world/internal/sandbox.VM": 125, "../world/internal/state.State": 80}
	methods := map[string]int{}
	inspectCode(t, "..", func(path string, node ast.Node) {
		if fn, ok := node.(*ast.FuncDecl); ok && fn.Recv != nil {
			methods[filepath.Dir(path)+"."+strings.TrimPrefix(types.ExprString(fn.Recv.List[0].Type), "*")]++
		}
	})
	if methods["../world.World"] == 0 {
		t.Fatal("the code was not found")
	}
	for name, count := range methods {
		if count > max(most, larger[name]) {
			t.Errorf("%s has %d methods; split it so that it has at most %d", name, count, most)
		}
	}
}

// A binding that could reach more might change a session before its task had committed.
func TestTheLuaAPIReachesTheEngineOnlyThroughATask(t *testing.T) {
	allowed := []string{"Task", "Session", "SessionOf", "Refusal", "Job", "Pool", "NewPool", "Prelude", "PreludeFile"}
	uses := 0
	inspectCode(t, "internal/luaapi", func(path string, node ast.Node) {
		selector, ok := node.(*ast.SelectorExpr)
		if !ok {
			return
		}
		if types.ExprString(selector.X) == "engine" {
			uses++
			if !slices.Contains(allowed, selector.Sel.Name) {
				t.Errorf("%s uses engine.%s", path, selector.Sel.Name)
			}
		}
		if selector.Sel.Name == "Gate" {
			t.Errorf("%s uses auth's Gate, which is for between tasks", path)
		}
	})
	if uses == 0 {
		t.Fatal("no use of the engine was found")
	}

	betweenTasks := []reflect.Type{reflect.TypeFor[*engine.Engine](), reflect.TypeFor[*engine.Sessions](),
		reflect.TypeFor[*engine.Scripts](), reflect.TypeFor[*engine.Jobs]()}
	for _, given := range []reflect.Type{reflect.TypeFor[*engine.Task](), reflect.TypeFor[*engine.Session]()} {
		for method := range given.Methods() {
			for result := range method.Type.Outs() {
				if slices.Contains(betweenTasks, result) {
					t.Errorf("%v.%s gives out %v", given, method.Name, result)
				}
			}
		}
		for field := range given.Elem().Fields() {
			if field.IsExported() && field.Name != "Lua" {
				t.Errorf("%v.%s can be assigned from outside the engine", given, field.Name)
			}
		}
	}
}
