// Package health gathers how a running server is doing. The result is the one source of
// mudd status, in both its forms, and of the metrics.
package health

import (
	"fmt"
	"os"
	"time"

	"github.com/mudd/mudd/cmd/internal/countdown"
	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/cmd/internal/settings"
	"github.com/mudd/mudd/netcore/relay"
	"github.com/mudd/mudd/netcore/secure"
	"github.com/mudd/mudd/world"
)

// Status is how a server is doing. To add a figure, give it a field here and a value in
// Gather. Its tags say where it shows, and all that they name is promised:
//
//   - json: its key in mudd status --json.
//   - row: its line in mudd status, as fmt prints it. A list has a line for each item.
//   - metric, help: its metric, after "mudd_". That is a counter if it ends in "_total".
//     Those of a struct, or a list of structs, start the names and helps of its fields.
//   - label: in an item of a list, the field that tells it from the others.
//
// A nil pointer shows nowhere.
type Status struct {
	Problems []string `json:"problems" row:"PROBLEM" metric:"problems" help:"Problems that mudd status lists."`

	Game         string       `json:"game" row:"game"`
	Version      string       `json:"version" row:"version"`
	Process      int          `json:"process" row:"process"`
	Uptime       Seconds      `json:"uptime_seconds" row:"uptime"`
	Players      int          `json:"players" row:"players" metric:"players" help:"Players who are online."`
	Sessions     int          `json:"sessions" row:"sessions" metric:"sessions" help:"Open sessions, logged in or not."`
	Entities     int          `json:"entities" row:"entities" metric:"entities" help:"Things and players that exist."`
	Revision     int          `json:"revision" row:"revision" metric:"script_revision" help:"The revision of the scripts that is running."`
	Commands     int          `json:"commands" row:"commands" metric:"commands_total" help:"Commands run."`
	Timers       int          `json:"timers" metric:"timers_total" help:"Timers fired."`
	ScriptErrors int          `json:"script_errors" row:"script errors" metric:"script_errors_total" help:"Tasks and loads that failed."`
	Syncs        int          `json:"syncs" metric:"syncs_total" help:"Groups of transactions synced to disk."`
	UnsavedBytes int          `json:"unsaved_bytes" metric:"unsaved_bytes" help:"Changes that are waiting for the disk."`
	Database     datadir.Size `json:"database_bytes" row:"database" metric:"database_bytes" help:"The size of the database file."`
	Saving       Saving       `json:"saving" row:"saving"`

	Disks         []Disk       `json:"disks" row:"disk" metric:"disk"`
	Backup        Backups      `json:"backup" row:"last backup" metric:"backup" help:"The server's backups:"`
	BackupCommand *Job         `json:"backup_command,omitempty" row:"backup-command" metric:"backup_command" help:"The backup command:"`
	Certificate   *Certificate `json:"certificate,omitempty" row:"certificate" metric:"certificate"`
	CommandTime   Times        `json:"command_time" row:"command time" metric:"command_duration_seconds" help:"How long each command held up the game."`
	SyncTime      Times        `json:"sync_time" row:"sync time" metric:"sync_duration_seconds" help:"How long each group took to write and sync."`
	Webhooks      []Webhook    `json:"webhooks" row:"webhook" metric:"webhook"`
	FTN           *FTN         `json:"ftn,omitempty" row:"fidonet" metric:"ftn"`
	Gateways      []Linked     `json:"gateways" row:"gateway" metric:"gateway"`
	Registration  string       `json:"registration" row:"registration"`
	StaffOnly     bool         `json:"staff_only,omitempty" row:"staff-only"`
	Countdown     *Countdown   `json:"countdown,omitempty" row:"countdown"`
	Claim         string       `json:"claim,omitempty" row:"no admin yet"`
}

// A Server is the parts of a running server that Status describes.
type Server struct {
	World       *world.World
	Settings    *settings.Settings
	Started     time.Time
	Backups     func() (backups Backups, command *Job)
	Certificate *secure.Certificate // may be nil
	Gateways    func() []relay.GatewayStatus
	Countdown   *countdown.Countdown
}

// Gather returns the status as it is now. It waits for the game's goroutine, so any but
// that one may call it.
func (s Server) Gather() Status {
	stats := s.World.Stats()
	commands, syncs := s.World.Timings()
	status := Status{
		Game:         s.World.Name(),
		Version:      s.Settings.Build.Version,
		Process:      os.Getpid(),
		Uptime:       SecondsOf(time.Since(s.Started).Round(time.Second)),
		Players:      stats.Players,
		Sessions:     stats.Sessions,
		Entities:     stats.Entities,
		Revision:     stats.Revision,
		Commands:     stats.Commands,
		Timers:       stats.Timers,
		ScriptErrors: stats.Failures,
		Syncs:        stats.Syncs,
		UnsavedBytes: stats.UnsavedBytes,
		Database:     datadir.SizeOf(s.Settings.Data.Database()),
		Saving:       Saving{Failing: stats.DiskError != nil, Error: textOf(stats.DiskError)},
		Certificate:  certificateOf(s.Certificate),
		CommandTime:  timesOf(commands),
		SyncTime:     timesOf(syncs),
		Webhooks:     webhooksOf(s.World.Webhooks()),
		FTN:          ftnOf(s.World.FTNStats()),
		Gateways:     []Linked{},
	}
	status.Backup, status.BackupCommand = s.Backups()
	status.Disks = disksOf(Disk{Folder: "data", Path: string(s.Settings.Data)}, Disk{Folder: "backups", Path: status.Backup.Folder})
	for _, g := range s.Gateways() {
		status.Gateways = append(status.Gateways, Linked{Name: g.Name, Sessions: g.Sessions})
	}
	access := s.World.Accounts().Access()
	status.Registration, status.StaffOnly = access.Registration, access.StaffOnly
	if d := s.Countdown.Next(); d != nil {
		status.Countdown = new(Countdown(*d))
	}
	if code := s.World.ClaimCode(); code != "" {
		status.Claim = "@claim " + code
	}
	status.Problems = status.problems(time.Now())
	if err := s.Countdown.Failure(); err != nil {
		status.Problems = append(status.Problems, "the restart at the end of the countdown failed: "+err.Error())
	}
	return status
}

// Check returns why the game cannot be played, or nil. Other problems do not count, as
// whatever watches this may restart the server or turn players away from it.
func (s Server) Check() error {
	if err := s.World.Stats().DiskError; err != nil {
		return fmt.Errorf("cannot save: %w", err)
	}
	return nil
}

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
