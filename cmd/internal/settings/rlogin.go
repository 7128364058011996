package settings

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mudd/mudd/netcore"
	"github.com/mudd/mudd/netcore/rlogin"
)

var (
	boardName   = regexp.MustCompile(`^[a-z0-9-]{1,12}$`)
	boardSecret = regexp.MustCompile(`^[!-~]{12,64}$`)
	hostName    = regexp.MustCompile(`^[\w.:%-]+$`)
)

// readBoards reads the [rlogin.NAME] tables. Its errors quote no secret.
func readBoards(value any) (boards []rlogin.Board, err error) {
	misshapen := errors.New(`write a line [rlogin.NAME], with from = [...] and secret = "..." below it; NAME is up to 12 of a to z, 0 to 9 and -`)
	tables, ok := value.(map[string]any)
	if !ok {
		return nil, misshapen
	}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		keys, ok := tables[name].(map[string]any)
		if !ok || !boardName.MatchString(name) {
			return nil, misshapen
		}
		board, err := readBoard(name, keys)
		if err != nil {
			return nil, fmt.Errorf("[rlogin.%s]: %w", name, err)
		}
		if i := slices.IndexFunc(boards, func(other rlogin.Board) bool { return other.Secret == board.Secret }); i >= 0 {
			return nil, fmt.Errorf("[rlogin.%s] and [rlogin.%s] have the same secret; give each its own", boards[i].Name, name)
		}
		boards = append(boards, board)
	}
	return boards, nil
}

func readBoard(name string, keys map[string]any) (rlogin.Board, error) {
	board := rlogin.Board{Name: name}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		text, isText := keys[key].(string)
		switch key {
		case "secret":
			board.Secret = text
		case "from":
			list, isList := listOf[string](keys[key])
			if !isText && !isList || (*networks)(&board.From).Replace(append(list, text)) != nil {
				board.From = nil
			}
		case "charset":
			board.Charset = netcore.Charset(strings.ToLower(text))
			if !slices.Contains(netcore.Charsets(), board.Charset) {
				return board, fmt.Errorf("charset must be one of %q", netcore.Charsets())
			}
		default:
			return board, fmt.Errorf("there is no setting %q; a board has from, secret and charset, and the server's settings go above the first table", key)
		}
	}
	switch {
	case len(board.From) == 0:
		return board, errors.New(`from must list its IP addresses or networks, as in from = ["192.0.2.7"]`)
	case !boardSecret.MatchString(board.Secret):
		return board, errors.New("secret must be 12 to 64 characters of ASCII, with no spaces; make one with: openssl rand -hex 10")
	}
	return board, nil
}

// rloginAddress returns a door server's host and port, and whether text is a host with or without one.
func rloginAddress(text string) (address string, ok bool) {
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = strings.Trim(text, "[]"), "513"
	}
	number, err := strconv.ParseUint(port, 10, 16)
	return net.JoinHostPort(host, port), err == nil && number > 0 && hostName.MatchString(host)
}
