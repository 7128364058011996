package studio

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/program"
)

type previewArgs struct {
	ID     string
	Fields map[string]any
	Door   any // the direction of one to look at
	Reset  any // an entry to carry out in the room
}

// preview shows a form that is not saved yet. It is rolled back, but could show a writer what
// is not theirs, so its values are held to the rules of a change.
func (s *Studio) preview(in *survey, args previewArgs) (any, error) {
	def, err := in.find(args.ID)
	if err != nil {
		return nil, err
	}
	limits, err := in.limitsOfCaller()
	for name, value := range args.Fields {
		if err == nil {
			err = limits.checkEdit(def.Room, []string{name}, in.field(args.ID, name), value)
		}
	}
	if err == nil && args.Reset != nil {
		err = limits.checkEdit(false, []string{"resets"}, nil, args.Reset)
	}
	if err != nil {
		return nil, err
	}
	request := map[string]any{"id": args.ID, "fields": args.Fields, "door": args.Door, "reset": args.Reset}
	return s.askLibrary(in.caller, engine.Query{Topic: "preview", Request: request})
}

// restock runs the resets of a room's area now. First it takes away what they have put there of the kind Without.
func (s *Studio) restock(c caller, args struct{ ID, Without string }) (any, error) {
	if err := c.mayBuild(args.ID); err != nil {
		return nil, err
	}
	request := map[string]any{"id": args.ID, "kind": args.Without}
	if args.Without != "" {
		if _, err := s.game.Sessions.Consult(c.session, engine.Query{Topic: "unstock", Request: request}); err != nil {
			return nil, err
		}
	}
	area := ""
	if room := s.game.State.Get(args.ID); room != nil {
		area = program.IDOf(room.Field(lua.LString("area")))
	}
	if err := s.game.Commit(nil); err != nil || !c.account.MayBuild(area) {
		return nil, err
	}
	return s.askLibrary(c, engine.Query{Topic: "restock", Request: request, Play: true})
}
