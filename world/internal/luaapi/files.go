package luaapi

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"github.com/mudd/mudd/world/internal/engine"
	"github.com/mudd/mudd/world/internal/files"
	"github.com/mudd/mudd/world/internal/state"
)

const (
	maxFilePage  = 100
	maxDownloads = 50 // in one transfer
	maxFileValue = 1 << 50
)

// fileAreas binds mud.files.
type fileAreas struct{ *API }

func (a fileAreas) register() {
	quick, waiting := map[string]Function{}, map[string]Function{}
	for name, fn := range map[string]func(*Call, *files.Catalog) (any, error){
		"get": a.get, "find": a.find, "list": a.list, "search": a.search, "count": a.count, "usage": a.usage,
		"describe": a.describe, "approve": a.approve, "remove": a.remove,
		"link": a.link, "form": a.form, "revoke": a.revoke, "send": a.send, "receive": a.receive,
	} {
		into := quick
		if name == "send" || name == "receive" {
			into = waiting
		}
		into["mud.files."+name] = a.withCatalog(fn)
	}
	bound := a.wrap(a.bind(quick))
	bound.add(a.bindWaiting(waiting))
	a.filesTable = fields{}
	for name, fn := range bound {
		a.filesTable[name[len("mud.files."):]] = fn
	}
}

// withCatalog gives a function the listings, and charges for what it reads of them.
func (a fileAreas) withCatalog(fn func(*Call, *files.Catalog) (any, error)) Function {
	return func(c *Call) (any, error) {
		c.needGame()
		catalog := a.task.Files().Catalog()
		result, err := fn(c, catalog)
		if catalog.Err != nil { // pcall must not let half a change commit
			a.vm.Exceed(c.l, "the listings of files cannot be read: %v", catalog.Err)
		}
		c.Charge(200*catalog.Reads, 200*catalog.Reads)
		if refusal, ok := errors.AsType[files.Refusal](err); ok {
			return nil, engine.Refusal(string(refusal))
		}
		return result, err
	}
}

func areaArg(c *Call, n int) string {
	area := c.String(n)
	if !files.IsArea(area) {
		c.l.RaiseError("%s: an area's name is %s", c.name, files.AreaRule)
	}
	return area
}

// wholeOption returns an option that is a whole number up to most, or 0 if it is not given.
func wholeOption(c *Call, option func(string) lua.LValue, name string, most int64) int64 {
	value := option(name)
	number, ok := value.(lua.LNumber)
	if inRange := number >= 0 && float64(number) <= float64(most); value != lua.LNil && (!ok || !inRange) {
		c.l.RaiseError("%s: %s is a number from 0 to %d", c.name, name, most)
	}
	return int64(number)
}

func pageSize(c *Call, option func(string) lua.LValue) int {
	if limit := wholeOption(c, option, "limit", maxFilePage); limit > 0 {
		return int(limit)
	}
	return defaultPage
}

func publicFile(f *files.File) any {
	if f == nil {
		return nil
	}
	return f.Public()
}

func publicFiles(all []*files.File) []any {
	list := make([]any, len(all))
	for i, f := range all {
		list[i] = f.Public()
	}
	return list
}

func (fileAreas) get(c *Call, catalog *files.Catalog) (any, error) {
	return publicFile(catalog.Get(c.Int(1))), nil
}

func (fileAreas) find(c *Call, catalog *files.Catalog) (any, error) {
	return publicFile(catalog.Find(areaArg(c, 1), c.String(2))), nil
}

func (fileAreas) list(c *Call, catalog *files.Catalog) (any, error) {
	option := options(c.l, 2, "before", "after", "pending", "limit")
	if option("before") != lua.LNil && option("after") != lua.LNil {
		return nil, errors.New("mud.files.list takes before or after, not both")
	}
	return publicFiles(catalog.List(areaArg(c, 1), files.Page{
		Pending: lua.LVAsBool(option("pending")), Oldest: option("after") != lua.LNil, Limit: pageSize(c, option),
		Before: int(wholeOption(c, option, "before", 1e12-1)), After: int(wholeOption(c, option, "after", 1e12-2)),
	})), nil
}

func (fileAreas) search(c *Call, catalog *files.Catalog) (any, error) {
	areas, option := map[string]bool{}, options(c.l, 3, "before", "limit")
	tableArg(c.l, 2).each(func(_, name lua.LValue) {
		c.Charge(10, 50)
		areas[name.String()] = true
	})
	c.Charge(min(len(c.String(1)), 10_000), 0)
	found, resume := catalog.Search(c.String(1), areas, int(wholeOption(c, option, "before", 1e12-1)), pageSize(c, option))
	if resume == 0 {
		return publicFiles(found), nil
	}
	return results{publicFiles(found), resume}, nil
}

func (fileAreas) count(c *Call, catalog *files.Catalog) (any, error) {
	area := areaArg(c, 1)
	return results{catalog.AreaUsage(area, false).Files, catalog.AreaUsage(area, true).Files}, nil
}

func playerArg(c *Call) *state.Entity {
	player := state.EntityOf(c.argument(1))
	if player == nil {
		c.wrongType(1, "player")
	}
	return player
}

func (a fileAreas) usage(c *Call, catalog *files.Catalog) (any, error) {
	usage := catalog.OwnerUsage(playerArg(c).ID())
	return results{usage.Bytes, usage.Files}, nil
}

// change calls fn on the file of argument 1, and returns it as it then is.
func (fileAreas) change(c *Call, catalog *files.Catalog, fn func(*files.File)) (any, error) {
	f := catalog.Get(c.Int(1))
	if f == nil {
		return nil, engine.Refusal("unknown")
	}
	c.Charge(5000, 5000)
	fn(f)
	return f.Public(), nil
}

func (a fileAreas) describe(c *Call, catalog *files.Catalog) (any, error) {
	text := c.String(2)
	return a.change(c, catalog, func(f *files.File) { catalog.Describe(f, text) })
}

func (a fileAreas) approve(c *Call, catalog *files.Catalog) (any, error) {
	return a.change(c, catalog, catalog.Approve)
}

func (a fileAreas) remove(c *Call, catalog *files.Catalog) (any, error) {
	return a.change(c, catalog, catalog.Remove)
}

func (a fileAreas) link(c *Call, catalog *files.Catalog) (any, error) {
	if c.Charge(2000, 500); catalog.Get(c.Int(2)) == nil {
		return nil, engine.Refusal("unknown")
	}
	return a.onCommit(a.task.Files().Links.ToFile(linkOwner(playerArg(c)), c.Int(2)))
}

// linkOwner returns the key of a player's account, by which package auth revokes links too, or a guest's id.
func linkOwner(player *state.Entity) string { return cmp.Or(player.Account, player.ID()) }

// onCommit has a link work only if the task commits.
func (a fileAreas) onCommit(address string, enable func(), err error) (any, error) {
	if err == nil {
		a.task.AfterCommit(enable)
	}
	return address, err
}

func termsArg(c *Call) files.Terms {
	player, option := playerArg(c), options(c.l, 3, "pending", "file_bytes", "quota", "payer")
	terms := files.Terms{Area: areaArg(c, 2), Owner: player.ID(), OwnerName: player.Name(), Pending: lua.LVAsBool(option("pending")),
		FileBytes: wholeOption(c, option, "file_bytes", maxFileValue), Quota: wholeOption(c, option, "quota", maxFileValue)}
	if payer := state.EntityOf(option("payer")); payer != nil {
		terms.Payer = payer.ID()
	} else if option("payer") != lua.LNil {
		c.l.RaiseError("%s: payer is a player", c.name)
	}
	return terms
}

func (a fileAreas) form(c *Call, _ *files.Catalog) (any, error) {
	c.Charge(2000, 500)
	return a.onCommit(a.task.Files().Links.ToForm(linkOwner(playerArg(c)), termsArg(c)))
}

func (a fileAreas) revoke(c *Call, _ *files.Catalog) (any, error) {
	owner, links := linkOwner(playerArg(c)), &a.task.Files().Links
	a.task.AfterCommit(func() { links.Revoke(owner) })
	return nil, nil
}

func (a fileAreas) send(c *Call, catalog *files.Catalog) (any, error) {
	var listed []*files.File
	numbers := tableArg(c.l, 2)
	for i := 1; numbers.get(lua.LNumber(i)) != lua.LNil; i++ {
		if i > maxDownloads {
			return nil, fmt.Errorf("mud.files.send takes at most %d files", maxDownloads)
		}
		f := catalog.Get(int(lua.LVAsNumber(numbers.get(lua.LNumber(i)))))
		if f == nil {
			return nil, engine.Refusal("unknown")
		}
		listed = append(listed, f)
	}
	service := a.task.Files().Service
	return a.transfer(c, func(client files.Client) ([]files.Outcome, string) { return service.Download(client, listed) })
}

func (a fileAreas) receive(c *Call, _ *files.Catalog) (any, error) {
	service, terms := a.task.Files().Service, termsArg(c)
	return a.transfer(c, func(client files.Client) ([]files.Outcome, string) { return service.Upload(client, terms) })
}

// transfer waits while move has the connection of the player who is argument 1.
func (a fileAreas) transfer(c *Call, move func(files.Client) ([]files.Outcome, string)) (any, error) {
	s, areas := engine.SessionOf(playerArg(c)), a.task.Files()
	if s == nil || s != a.task.Actor() {
		return nil, fmt.Errorf("%s: only a player's own command can start a transfer", c.name)
	}
	return c.Wait(func(ctx context.Context) (any, error) {
		outcomes, reason := move(areas.Client(ctx, s))
		list := make([]any, len(outcomes))
		for i, o := range outcomes {
			list[i] = map[string]any{"name": o.Name, "file": publicFile(o.File), "reason": stringOrNil(o.Reason)}
		}
		return results{list, stringOrNil(reason)}, nil
	})
}
