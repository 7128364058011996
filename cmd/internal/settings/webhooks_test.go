package settings

import (
	"strings"
	"testing"
)

func TestMistakesAboutSecretsDoNotShowThem(t *testing.T) {
	const long = `"hush-hush-hush-hush-hush-hush"`
	for file, want := range map[string]string{
		`webhooks = "http://127.0.0.1/hush"`:                      "write a line [webhooks.NAME]",
		"[webhooks]\nnews = \"http://127.0.0.1/hush\"":            "write a line [webhooks.NAME]",
		`[webhooks."http://127.0.0.1/hush"]`:                      "NAME is up to 40",
		"[webhook.news]\nurl = \"hush\"":                          `did you mean "webhooks"?`,
		"[webhooks.news]\nuri = \"hush\"":                         `[webhooks.news] needs url = "..."`,
		"[webhooks.news]\nurl = [\"hush\"]":                       `[webhooks.news] needs url = "..."`,
		"[webhooks.news]\nurl = \"hush\"\nport = 1":               "go above the first table",
		"[webhooks.news]\nurl = http://127.0.0.1/hush":            "mudd.toml:2: ",
		"[webhooks.news]\nurl = \"http://127.0.0.1/hush":          "mudd.toml:2: ",
		"[api.site]\ntoken = \"hush\"":                            "24 to 200 characters",
		"[api.site]\ntoken = 777777777777777777777777777777":      "mudd.toml:2: ",
		"[api.site]\ntoken = 777777e777777abc":                    "mudd.toml:2: ",
		"[api.a]\ntoken = " + long + "\n[api.b]\ntoken = " + long: "the same token",
	} {
		_, err := loadSettings(t, file)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") || strings.Contains(err.Error(), "777777") {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}
