package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

func (op *operator) status([]string) (reply, error) {
	stats := op.world.Stats()
	saving := "working"
	if stats.DiskError != nil {
		saving = "FAILING: " + stats.DiskError.Error()
	}
	rows := [][]any{
		{"game", op.world.Name()},
		{"version", buildVersion()},
		{"process", os.Getpid()},
		{"uptime", time.Since(op.started).Round(time.Second)},
		{"players", stats.Players},
		{"sessions", stats.Sessions},
		{"entities", stats.Entities},
		{"revision", stats.Revision},
		{"commands", stats.Commands},
		{"script errors", stats.Failures},
		{"database", megabytes(fileSize(string(op.settings.database())))},
		{"saving", saving},
	}
	for _, g := range op.hub.gateways() {
		rows = append(rows, []any{"gateway " + g.name, fmt.Sprint(g.sessions, " sessions")})
	}
	if code := op.world.ClaimCode(); code != "" {
		rows = append(rows, []any{"no admin yet", "@claim " + code})
	}
	return table(rows, ""), nil
}

func (op *operator) who([]string) (reply, error) {
	var rows [][]any
	for _, p := range op.world.Who() {
		rows = append(rows, []any{p.Name, p.Role, p.Address, "idle " + p.Idle.String(), p.Location})
	}
	return table(rows, "Nobody is online."), nil
}

func (op *operator) announce(args []string) (reply, error) {
	op.world.Announce(strings.Join(args, " "))
	return reply{Text: "Announced."}, nil
}

func (op *operator) kick(args []string) (reply, error) {
	return reply{Text: args[0] + " is logged out."}, op.world.Kick(args[0], strings.Join(args[1:], " "))
}

func (op *operator) ban(args []string) (reply, error) {
	target, reason := args[0], args[1:]
	var length time.Duration
	if len(reason) > 0 && strings.IndexAny(reason[0], "0123456789") == 0 {
		var err error
		if days, notDays := strconv.ParseUint(strings.TrimSuffix(reason[0], "d"), 10, 15); notDays == nil && strings.HasSuffix(reason[0], "d") {
			length = time.Duration(days) * 24 * time.Hour
		} else {
			length, err = time.ParseDuration(reason[0])
		}
		if err != nil || length <= 0 {
			return reply{}, fmt.Errorf("%q is not a time such as 30m, 48h or 7d", reason[0])
		}
		reason = reason[1:]
	}
	return reply{Text: target + " is banned."}, op.world.Ban(target, strings.Join(reason, " "), length)
}

func (op *operator) unban(args []string) (reply, error) {
	return reply{Text: args[0] + " is no longer banned."}, op.world.Unban(args[0])
}

func (op *operator) bans([]string) (reply, error) {
	var rows [][]any
	for _, b := range op.world.Bans() {
		until := "for ever"
		if !b.Until.IsZero() {
			until = "until " + b.Until.Local().Format(time.DateTime)
		}
		rows = append(rows, []any{b.Target, until, "by " + b.By, b.Reason})
	}
	return table(rows, "There are no bans."), nil
}

func (op *operator) grant(args []string) (reply, error) {
	return reply{Text: fmt.Sprintf("%s now has the role %s.", args[0], args[1])}, op.world.Grant(args[0], args[1])
}

// resetPassword chooses the password, as one on a command line would be left in
// the shell's history.
func (op *operator) resetPassword(args []string) (reply, error) {
	password := strings.ToLower(rand.Text()[:14])
	return reply{Text: fmt.Sprintf("The password of %s is now: %s", args[0], password)}, op.world.ResetPassword(args[0], password)
}

func (op *operator) restartServer([]string) (answer reply, err error) {
	if op.restart == nil {
		return answer, errors.New("this server cannot restart")
	}
	answer.Text, err = op.restart()
	return answer, err
}
