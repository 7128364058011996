package settings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/mudd/mudd/cmd/internal/datadir"
	"github.com/mudd/mudd/world"
	"github.com/mudd/mudd/world/text"
)

// readFTN reads [ftn] and its [ftn.links."ADDRESS"] tables. Its errors quote no password.
func readFTN(value any, data datadir.Dir) (*world.FTN, error) {
	var f world.FTN
	var links map[string]any
	err := readTable("[ftn]", value, map[string]any{
		"address": &f.Address, "inbound": &f.Inbound, "insecure-inbound": &f.InsecureInbound, "outbound": &f.Outbound,
		"origin": &f.Origin, "charset": &f.Charset, "pass-through": &f.PassThrough, "scan-every": &f.ScanEvery, "links": &links,
	})
	if err != nil {
		return nil, err
	}
	for _, folder := range []*string{&f.Inbound, &f.InsecureInbound, &f.Outbound} {
		if *folder != "" {
			*folder = data.Path(*folder)
		}
	}
	for _, address := range slices.Sorted(maps.Keys(links)) {
		if _, isTable := links[address].(map[string]any); !isTable {
			return nil, errors.New(`each link has a table of its own, such as [ftn.links."21:1/100"]`)
		}
		l := world.FTNLink{Address: address}
		err := readTable(fmt.Sprintf("[ftn.links.%q]", address), links[address], map[string]any{
			"aka": &l.AKA, "password": &l.Password, "echoes": &l.Echoes, "zones": &l.Zones, "flavour": &l.Flavour, "zip": &l.Zip,
		})
		if err != nil {
			return nil, err
		}
		f.Links = append(f.Links, l)
	}
	if err := f.Check(); err != nil {
		return nil, err
	}
	return &f, nil
}

// readTable stores each of a table's values where fields points for its key.
func readTable(title string, value any, fields map[string]any) error {
	table, ok := value.(map[string]any)
	if !ok {
		return fmt.Errorf("write a line %s, with its settings below it", title)
	}
	for _, key := range slices.Sorted(maps.Keys(table)) {
		field := fields[strings.ReplaceAll(key, "_", "-")]
		if field == nil {
			all := "; it has " + strings.Join(slices.Sorted(maps.Keys(fields)), ", ") + ", and the server's other settings go above the first table"
			return fmt.Errorf("%s has no setting %q%s", title, key, cmp.Or(text.DidYouMean(key, maps.Keys(fields)), all))
		}
		if wanted, ok := readField(field, table[key]); !ok {
			return fmt.Errorf("%s: %s must be %s", title, key, wanted)
		}
	}
	return nil
}

func readField(field, value any) (wanted string, ok bool) {
	switch into := field.(type) {
	case *string:
		*into, ok = value.(string)
		return "text in quotation marks", ok
	case *bool:
		*into, ok = value.(bool)
		return "true or false", ok
	case *time.Duration:
		*into, _ = time.ParseDuration(fmt.Sprint(value))
		return `a time, such as "5s"`, *into > 0
	case *[]string:
		*into, ok = listOf[string](value)
		return `a list, such as ["ONE", "TWO"]`, ok
	case *[]int:
		numbers, ok := listOf[int64](value)
		for _, number := range numbers {
			*into = append(*into, int(number))
		}
		return "a list, such as [1, 2]", ok
	case *map[string]any:
		*into, ok = value.(map[string]any)
	}
	return `tables, such as [ftn.links."21:1/100"]`, ok
}

// listOf returns a TOML array, and whether it is one that holds only Ts.
func listOf[T any](value any) (list []T, ok bool) {
	items, ok := value.([]any)
	for _, item := range items {
		typed, fits := item.(T)
		list, ok = append(list, typed), ok && fits
	}
	return list, ok
}
