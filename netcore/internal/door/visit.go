package door

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"strings"
	"time"

	"github.com/mudd/mudd/netcore/internal/render"
	"github.com/mudd/mudd/netcore/internal/session"
)

// guestNumbers is the last user number that a player can have. A guest's is this and the node.
const guestNumbers = 32000

var errNoNumber = errors.New("the game gave the player no user number")

// securityLevels has the level of each of the game's roles. Any other role has 10.
var securityLevels = map[string]int{"builder": 100, "admin": 255}

// A player is what the handler says of one. See netcore.Door for the fields.
type player struct {
	Name, Role, Game string
	Guest            bool
	Number           int
	Level            *int
	Seconds          *float64
}

func parsePlayer(text string) (p player) {
	_ = json.Unmarshal([]byte(text), &p) // what is missing has a default
	p.Name = cmp.Or(session.CleanName(p.Name), "Guest")
	return p
}

func (p *player) level() int {
	if p.Level != nil {
		return min(max(*p.Level, 0), 255)
	}
	return cmp.Or(securityLevels[p.Role], 10)
}

// refusal returns why a player may not start a program, or Ran.
func (p *player) refusal(program *Program) Result {
	switch {
	case p.Guest && program.NoGuests, p.level() < program.MinLevel:
		return Denied
	case p.Seconds != nil && *p.Seconds <= 0:
		return Timeout
	}
	return Ran
}

// timeAt returns how long a player may stay in a program, or 0 for any time.
func (p *player) timeAt(program *Program) time.Duration {
	if p.Seconds == nil {
		return program.Time
	}
	const longest = math.MaxInt16 * time.Minute
	asked := time.Duration(math.Ceil(min(*p.Seconds, longest.Seconds()) * float64(time.Second)))
	return min(asked, cmp.Or(program.Time, longest))
}

// A visit is what a program is told of one run.
type visit struct {
	name, game          string // in UTF-8
	number, level, node int
	port                int           // that the program is to connect to, if any
	time                time.Duration // 0 for any
	screen              session.Terminal
	began               time.Time
}

func newVisit(p player, n node, screen session.Terminal) (*visit, error) {
	v := &visit{
		name: p.Name, game: cmp.Or(session.CleanName(p.Game), "mudd"), number: p.Number, level: p.level(), node: n.number,
		time: p.timeAt(n.program), screen: screen, began: time.Now(),
	}
	switch {
	case n.program.usesChecksum():
		v.number = int(1 + crc32.ChecksumIEEE([]byte(strings.ToLower(v.name)))%math.MaxInt32)
		return v, nil
	case p.Guest:
		v.number = min(guestNumbers+n.number, math.MaxInt16)
	case p.Number < 1 || p.Number > guestNumbers:
		return nil, errNoNumber
	}
	// Łukasz must not get what the door has saved for Lukasz.
	if near := nearest(v.name, n.program.charset()); near != v.name {
		v.name = fmt.Sprintf("%s#%d", near, v.number)
	}
	return v, nil
}

// minutes returns the time left, rounded up. It is a day if there is no limit.
func (v *visit) minutes() int {
	return int((cmp.Or(v.time, 24*time.Hour) + time.Minute - 1) / time.Minute)
}

func (v *visit) hasColor() bool { return v.screen.Depth != render.NoColor }

func encode(text string, charset render.Charset) []byte {
	return new(render.Transcoder).Append(nil, []byte(text), render.UTF8, charset)
}

// nearest returns a name as a character set can spell it, and with no comma or quotation
// mark, at which a program in BASIC would cut it in two.
func nearest(name string, charset render.Charset) string {
	spelled := new(render.Transcoder).Append(nil, encode(name, charset), charset, render.UTF8)
	return strings.NewReplacer(",", "", `"`, "").Replace(string(spelled))
}
