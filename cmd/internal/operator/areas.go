package operator

import (
	"errors"
	"strings"

	"github.com/mudd/mudd/cmd/internal/control"
)

func (op *Operator) area(args []string) (control.Reply, error) {
	var err error
	switch verb, name := args[0], args[1]; {
	case verb == "give" && len(args) == 3:
		err = op.World.GiveArea(name, args[2])
	case verb == "take" && len(args) == 3:
		err = op.World.TakeArea(name, args[2])
	case verb != "list" || len(args) != 2:
		err = errors.New("write: area give NAME AREA, area take NAME AREA, or area list NAME")
	}
	if err != nil {
		return control.Reply{}, err
	}
	areas, err := op.World.Areas(args[1])
	if len(areas) == 0 {
		return control.Reply{Text: args[1] + " has no areas."}, err
	}
	return control.Reply{Text: args[1] + " builds in: " + strings.Join(areas, ", ")}, err
}
