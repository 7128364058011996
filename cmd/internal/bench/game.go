package bench

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

const secondsBetweenCommands = 5

var (
	gameMix = []string{
		"3:look=*", "1:north=*", "1:south=*", "1:east=*", "1:west=*",
		"1:say {time}=*", "1:score=*", "1:get all=*", "1:drop all=*", "1:i=*",
	}
	roomID       = regexp.MustCompile(`mud\.room\(("[^"]+"),`)
	startSetting = regexp.MustCompile(`\bstart = "[^"]+"`)
)

// scatteredStart takes the rooms in turn, so that every run has guests in the same ones.
const scatteredStart = `local rooms = { %s }
return function()
  local counter = mud.get(rooms[1])
  counter.mudbench_arrivals = (counter.mudbench_arrivals or 0) + 1
  return rooms[counter.mudbench_arrivals %% #rooms + 1]
end
`

func gameCommand(p *plan) *cobra.Command {
	c := comparison{plan: p, play: p.run}
	var source string
	c.writeGame = func(dir string) error {
		var err error
		if source == "" {
			err = writeWorld(dir, zones)
		} else {
			err = os.CopyFS(dir, os.DirFS(source))
		}
		if err != nil {
			return fmt.Errorf("preparing the game %s: %w", source, err)
		}
		return scatter(dir)
	}
	cmd := &cobra.Command{
		Use:   "game",
		Short: "Measure mudd on a real game, with guests all over a large world",
		Long: "Guests start all over the world, and each types once in five seconds: they look, walk, talk, get and drop.\n" +
			"Those are the defaults of --rate and --command here, with --warm-up 15s, --in-flight 0 and --shouts 0.",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			p.useGameDefaults(cmd.Flags().Changed)
			return c.compare(cmd)
		},
	}
	c.addMuddFlags(cmd.Flags())
	cmd.Flags().StringVar(&source, "scripts", "", "play a copy of the imported game in `DIR`, in place of the generated world")
	return cmd
}

func (p *plan) useGameDefaults(given func(flag string) bool) {
	p.entered = prompt // a dark room shows no exits
	if !given("rate") {
		p.rates = []int{max(1, p.sessions/secondsBetweenCommands)}
	}
	if !given("command") {
		p.commands = gameMix
	}
	if !given("warm-up") {
		p.warmUp = 15 * time.Second
	}
	if !given("in-flight") {
		p.inFlight = 0
	}
	if !given("shouts") {
		p.shouts = 0
	}
}

// scatter changes the game in dir so that players start, and wake, in any of its rooms.
func scatter(dir string) error {
	var rooms []string
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) != ".lua" {
			return err
		}
		text, err := os.ReadFile(path)
		for _, match := range roomID.FindAllSubmatch(text, -1) {
			rooms = append(rooms, string(match[1]))
		}
		return err
	})
	if err != nil {
		return err
	}
	game, _ := os.ReadFile(filepath.Join(dir, "game.lua")) // a missing file has no start either
	if len(rooms) == 0 || !startSetting.Match(game) {
		return fmt.Errorf("the game needs %s in game.lua and rooms written as %s, as mudd import makes them", `start = "ID"`, `mud.room("ID", ...)`)
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rooms), func(i, j int) { rooms[i], rooms[j] = rooms[j], rooms[i] })
	return writeFiles(dir, map[string]string{
		"game.lua":           startSetting.ReplaceAllString(string(game), `start = require("mudbench_start")`),
		"mudbench_start.lua": fmt.Sprintf(scatteredStart, strings.Join(rooms, ",\n")),
	})
}
