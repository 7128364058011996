package settings

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
)

var (
	tableName = regexp.MustCompile(`^[a-z0-9_-]{1,40}$`)
	token     = regexp.MustCompile(`^[!-~]{24,200}$`)
)

// readWebhooks reads the [webhooks.NAME] tables. Package world checks the URLs.
func readWebhooks(value any) (map[string]string, error) { return readSecrets(value, "webhooks", "url") }

// readTokens reads the [api.NAME] tables.
func readTokens(value any) (map[string]string, error) {
	tokens, err := readSecrets(value, "api", "token")
	owners := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(tokens)) {
		if !token.MatchString(tokens[name]) {
			return nil, fmt.Errorf("[api.%s]: a token is 24 to 200 characters of ASCII, with no spaces; make one with: openssl rand -hex 24", name)
		}
		if other, taken := owners[tokens[name]]; taken {
			return nil, fmt.Errorf("[api.%s] and [api.%s] have the same token; give each its own", other, name)
		}
		owners[tokens[name]] = name
	}
	return tokens, err
}

// readSecrets reads tables that have one key each. Its errors quote no value, and no name
// that could be a secret in the wrong place.
func readSecrets(value any, kind, key string) (map[string]string, error) {
	misshapen := fmt.Errorf(`write a line [%s.NAME], with %s = "..." below it; NAME is up to 40 of a to z, 0 to 9, - and _`, kind, key)
	tables, ok := value.(map[string]any)
	if !ok {
		return nil, misshapen
	}
	secrets := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		keys, ok := tables[name].(map[string]any)
		if !ok || !tableName.MatchString(name) {
			return nil, misshapen
		}
		secrets[name], _ = keys[key].(string)
		switch {
		case secrets[name] == "":
			return nil, fmt.Errorf(`[%s.%s] needs %s = "..." below it`, kind, name, key)
		case len(keys) > 1:
			return nil, fmt.Errorf("[%s.%s] has only the setting %s; the server's other settings go above the first table", kind, name, key)
		}
	}
	return secrets, nil
}
